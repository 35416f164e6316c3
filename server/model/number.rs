//! Exact numbers. They are fractions inside, so that a yield or a unit's factor never rounds a total.

use std::cmp::Ordering;
use std::fmt;
use std::num::NonZeroI64;
use std::str::FromStr;
use std::sync::{Arc, LazyLock};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// What a stored number may have before and after its point. The `decimal` domain in the database agrees.
const STORED_WHOLE_DIGITS: i64 = 28;
const STORED_FRACTION_DIGITS: i64 = 60;
const RESULT_WHOLE_DIGITS: u32 = 38;
const RESULT_DENOMINATOR_BITS: u64 = 1024;
/// The significant digits shown of a number whose decimals never end.
const SHOWN_DIGITS: usize = 28;

static RESULT_LIMIT: LazyLock<BigRational> = LazyLock::new(|| power_of_ten(RESULT_WHOLE_DIGITS).into());

#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
#[error(
    "a result is beyond exact arithmetic: it has over 38 digits before the point or over 300 after it, or is a sum of over 200 units that do not convert"
)]
pub struct Overflow;

/// Always in lowest terms and in the smaller form that holds it, so equal numbers compare and hash alike.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Number(Form);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
enum Form {
    Small(i64, NonZeroI64),
    Big(Arc<BigRational>),
}

fn power_of_ten(exponent: u32) -> BigInt {
    BigInt::from(10).pow(exponent)
}

impl Number {
    pub const ZERO: Self = Self::whole(0);
    pub const ONE: Self = Self::whole(1);

    pub const fn whole(value: i64) -> Self {
        Self(Form::Small(value, NonZeroI64::new(1).unwrap()))
    }

    #[inline]
    pub fn plus(&self, other: &Self) -> Result<Self, Overflow> {
        match (self.small(), other.small()) {
            (Some((a, b)), Some((c, d))) if b == d => Self::from_wide(a + c, b),
            (Some((a, b)), Some((c, d))) => Self::from_wide(a * d + c * b, b * d),
            _ => Self::from_big(self.big() + other.big()),
        }
    }

    pub fn minus(&self, other: &Self) -> Result<Self, Overflow> {
        self.plus(&other.times(&Self::whole(-1))?)
    }

    #[inline]
    pub fn times(&self, other: &Self) -> Result<Self, Overflow> {
        match (self.small(), other.small()) {
            (Some((a, b)), Some((c, d))) => Self::from_wide(a * c, b * d),
            _ => Self::from_big(self.big() * other.big()),
        }
    }

    pub fn over(&self, divisor: &Self) -> Result<Self, Overflow> {
        match (self.small(), divisor.small()) {
            (_, Some((0, _))) => Err(Overflow),
            (Some((a, b)), Some((c, d))) => Self::from_wide(a * d * c.signum(), b * c.abs()),
            _ => Self::from_big(self.big() / divisor.big()),
        }
    }

    pub fn ceiling(&self) -> Result<Self, Overflow> {
        match self.0 {
            Form::Small(numerator, denominator) => Ok(Self::whole(Integer::div_ceil(&numerator, &denominator.get()))),
            Form::Big(_) => Self::from_big(self.big().ceil()),
        }
    }

    pub fn is_positive(&self) -> bool {
        *self > Self::ZERO
    }

    /// Whether it is a decimal that the database can hold.
    pub fn is_storable(&self) -> bool {
        self.to_string().parse().is_ok_and(|stored: Self| stored == *self)
    }

    pub fn as_whole(&self) -> Option<i64> {
        match self.0 {
            Form::Small(value, denominator) if denominator.get() == 1 => Some(value),
            _ => None,
        }
    }

    pub fn to_f64(&self) -> f64 {
        self.big().to_f64().unwrap_or(f64::NAN)
    }

    /// The exact value as `1/3`, when the decimal form is rounded.
    pub fn fraction(&self) -> Option<String> {
        self.decimal_places().is_none().then(|| self.big().to_string())
    }

    /// Its numerator and denominator, if they fit.
    pub(super) fn small_terms(&self) -> Option<[i64; 2]> {
        match self.0 {
            Form::Small(numerator, denominator) => Some([numerator, denominator.get()]),
            Form::Big(_) => None,
        }
    }

    /// From what [`Self::small_terms`] gave.
    pub(super) fn from_small_terms([numerator, denominator]: [i64; 2]) -> Option<Self> {
        Some(Self(Form::Small(numerator, NonZeroI64::new(denominator)?)))
    }

    /// Such as `5/2`.
    pub(super) fn spell_terms(&self) -> String {
        self.big().to_string()
    }

    pub(super) fn from_spelled_terms(text: &str) -> Option<Self> {
        Self::from_big(text.parse().ok()?).ok()
    }

    /// How many decimals it has, if they end.
    fn decimal_places(&self) -> Option<u32> {
        if let Form::Small(_, denominator) = self.0 {
            let twos = denominator.trailing_zeros();
            let (mut rest, mut fives) = (denominator.get() >> twos, 0);
            while rest % 5 == 0 {
                (rest, fives) = (rest / 5, fives + 1);
            }
            return (rest == 1).then_some(twos.max(fives));
        }
        let mut rest = self.big().denom().clone();
        let twos = rest.trailing_zeros().unwrap_or(0);
        rest >>= twos;
        let mut fives = 0;
        while (&rest % 5u32).is_zero() {
            rest /= 5u32;
            fives += 1;
        }
        rest.is_one().then_some(fives.max(twos as u32))
    }

    fn small(&self) -> Option<(i128, i128)> {
        match self.0 {
            Form::Small(numerator, denominator) => Some((numerator.into(), denominator.get().into())),
            Form::Big(_) => None,
        }
    }

    fn big(&self) -> BigRational {
        match &self.0 {
            Form::Small(numerator, denominator) => BigRational::new_raw((*numerator).into(), denominator.get().into()),
            Form::Big(big) => (**big).clone(),
        }
    }

    /// `denominator` is positive.
    #[inline]
    fn from_wide(numerator: i128, denominator: i128) -> Result<Self, Overflow> {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(whole), Ok(1)) => Ok(Self::whole(whole)),
            (Ok(numerator), Ok(denominator)) => {
                // Denominators are mostly small, and the remainder then is too.
                let common = (numerator % denominator).gcd(&denominator);
                NonZeroI64::new(denominator / common)
                    .map(|lowest| Self(Form::Small(numerator / common, lowest)))
                    .ok_or(Overflow)
            }
            _ => Self::from_wider(numerator, denominator),
        }
    }

    #[cold]
    fn from_wider(numerator: i128, denominator: i128) -> Result<Self, Overflow> {
        let common = numerator.gcd(&denominator);
        let (numerator, denominator) = (numerator / common, denominator / common);
        match (i64::try_from(numerator), i64::try_from(denominator).ok().and_then(NonZeroI64::new)) {
            (Ok(numerator), Some(denominator)) => Ok(Self(Form::Small(numerator, denominator))),
            _ => Self::from_big(BigRational::new_raw(numerator.into(), denominator.into())),
        }
    }

    fn from_big(big: BigRational) -> Result<Self, Overflow> {
        match (big.numer().to_i64(), big.denom().to_i64().and_then(NonZeroI64::new)) {
            (Some(numerator), Some(denominator)) => Ok(Self(Form::Small(numerator, denominator))),
            _ if big.denom().bits() > RESULT_DENOMINATOR_BITS || big.abs() >= *RESULT_LIMIT => Err(Overflow),
            _ => Ok(Self(Form::Big(Arc::new(big)))),
        }
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.small(), other.small()) {
            (Some((a, b)), Some((c, d))) => (a * d).cmp(&(c * b)),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Reads a decimal such as `2.5`, `4.` or `1E-3`, if it is within the bounds of a stored number.
impl FromStr for Number {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Ok(whole) = text.parse() {
            return Ok(Self::whole(whole));
        }
        let shown = || text.chars().take(40).collect::<String>();
        let malformed = || format!("'{}' is not a decimal number such as 2.5", shown());
        let text = text.trim();
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let exponent: i32 = exponent.parse().map_err(|_| malformed())?;
        let unsigned = mantissa.strip_prefix(['+', '-']).unwrap_or(mantissa);
        let (whole, decimals) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let all_digits = [whole, decimals].concat();
        if all_digits.is_empty() || !all_digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(malformed());
        }
        let digits = all_digits.trim_matches('0');
        if digits.is_empty() {
            return Ok(Self::ZERO);
        }
        let trailing_zeros = all_digits.len() - all_digits.trim_end_matches('0').len();
        let shift = i64::from(exponent) + trailing_zeros as i64 - decimals.len() as i64;
        if digits.len() as i64 + shift > STORED_WHOLE_DIGITS || -shift > STORED_FRACTION_DIGITS {
            return Err(format!(
                "'{}' is out of range: a number has at most {STORED_WHOLE_DIGITS} digits before the point \
                 and {STORED_FRACTION_DIGITS} after it",
                shown()
            ));
        }
        let sign = if mantissa.starts_with('-') { -1 } else { 1 };
        let (up, down) = (shift.max(0) as u32, (-shift).max(0) as u32);
        let number = match digits.parse::<i64>() {
            Ok(small) if up.max(down) <= 18 => {
                Self::from_wide(i128::from(sign * small) * 10i128.pow(up), 10i128.pow(down))
            }
            _ => {
                let digits: BigInt = digits.parse().map_err(|_| malformed())?;
                Self::from_big(BigRational::new(digits * sign * power_of_ten(up), power_of_ten(down)))
            }
        };
        number.map_err(|overflow| overflow.to_string())
    }
}

/// Plain decimals, with no exponent and no trailing zeros.
impl fmt::Display for Number {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(whole) = self.as_whole() {
            return out.write_str(itoa::Buffer::new().format(whole));
        }
        if let (Form::Small(numerator, denominator), Some(places @ ..=18)) = (&self.0, self.decimal_places()) {
            let (size, denominator) = (numerator.unsigned_abs(), denominator.get().unsigned_abs());
            let decimals = size % denominator * (10u64.pow(places) / denominator);
            let (sign, width) = (if *numerator < 0 { "-" } else { "" }, places as usize);
            return write!(out, "{sign}{}.{decimals:0width$}", size / denominator);
        }
        let big = self.big();
        let places = self.decimal_places().unwrap_or_else(|| {
            let length = |part: &BigInt| part.abs().to_string().len();
            (SHOWN_DIGITS + length(big.denom())).saturating_sub(length(big.numer())).max(1) as u32
        });
        let scaled = (big.abs() * power_of_ten(places)).round().to_integer();
        let digits = format!("{scaled:0>width$}", width = places as usize + 1);
        let (whole, decimals) = digits.split_at(digits.len() - places as usize);
        let decimals = decimals.trim_end_matches('0');
        let (sign, point) = (if big.is_negative() { "-" } else { "" }, if decimals.is_empty() { "" } else { "." });
        write!(out, "{sign}{whole}{point}{decimals}")
    }
}

impl serde::Serialize for Number {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.as_whole() {
            Some(whole) => serializer.serialize_str(itoa::Buffer::new().format(whole)),
            None => serializer.collect_str(self),
        }
    }
}

/// From a string, or from a JSON number with all its digits.
impl<'de> serde::Deserialize<'de> for Number {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match serde_json::Value::deserialize(deserializer)? {
            serde_json::Value::String(text) => text.parse(),
            other => other.to_string().parse(),
        }
        .map_err(serde::de::Error::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Number {
        text.parse().unwrap()
    }

    #[test]
    fn spellings_of_a_number_are_one_number() {
        for (text, plain) in [("4.", "4"), ("+2.50", "2.5"), ("1.E-3", "0.001"), ("-.5e1", "-5"), ("0e99999", "0")] {
            assert_eq!(number(text).to_string(), plain);
            assert_eq!(number(text), number(plain));
        }
        let longest = format!("-{}.{}", "9".repeat(28), "1".repeat(60));
        assert_eq!(number(&longest).to_string(), longest);
        for text in ["", ".", "NaN", "1,5", "1e", "--1", "1e28", "1e-61", "1e2000000000", "١"] {
            assert!(text.parse::<Number>().is_err(), "{text}");
        }
    }

    #[test]
    fn nothing_is_rounded_until_it_is_shown() {
        assert_eq!(number("0.1").plus(&number("0.2")), Ok(number("0.3")));
        let sixth = Number::ONE.over(&number("6")).unwrap();
        assert_eq!(sixth.times(&number("6")), Ok(Number::ONE));
        assert_eq!(sixth.to_string(), "0.1666666666666666666666666667");
        assert_eq!((sixth.fraction().as_deref(), sixth.ceiling()), (Some("1/6"), Ok(Number::ONE)));
        let tiny = number("1e-40").times(&number("3e-40")).unwrap();
        assert_eq!(tiny.to_string(), format!("0.{}3", "0".repeat(79)));
        assert_eq!(number("1e20").over(&number("-1e19")), Ok(number("-10")));
    }

    #[test]
    fn an_overflow_is_an_error() {
        assert_eq!(number("1e19").times(&number("1e18")).unwrap().to_string().len(), 38);
        assert_eq!(number("1e19").times(&number("1e19")), Err(Overflow));
        assert_eq!((0..6).try_fold(Number::ONE, |product, _| product.times(&number("1e-60"))), Err(Overflow));
    }
}

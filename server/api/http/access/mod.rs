//! Who is calling, and whether they may.

mod addresses;
mod provider;
mod rate;
mod roles;

use axum::http::{HeaderMap, HeaderValue, Version, header};
use tower_http::cors::{AllowHeaders, AllowMethods, AllowOrigin, CorsLayer, ExposeHeaders};

use self::addresses::is_loopback;
pub use self::addresses::is_protected;
pub use self::provider::Provider;
use self::rate::Rates;
pub use self::roles::Roles;
use crate::service::problem::{Problem, Result, Status};
use crate::store::{Caller, Role, Stamp, Store};

pub struct Access {
    provider: Option<Provider>,
    origins: Vec<String>,
    allows_forwarded: bool,
    rates: Rates,
}

/// The caller on a server that has no token and no provider.
pub fn anonymous() -> Caller {
    Caller { name: "anonymous".to_owned(), role: Role::Admin, is_identified: false }
}

impl Access {
    /// Pages of `origins` may call the API.
    pub fn new(provider: Option<Provider>, origins: Vec<String>, allows_forwarded: bool, max_rate: u32) -> Self {
        Self { provider, origins, allows_forwarded, rates: Rates::new(max_rate) }
    }

    pub fn cors(&self) -> Option<CorsLayer> {
        let origins = self.origins.iter().filter_map(|origin| HeaderValue::try_from(origin).ok());
        (!self.origins.is_empty()).then(|| {
            CorsLayer::new()
                .allow_origin(AllowOrigin::list(origins))
                .allow_methods(AllowMethods::mirror_request())
                .allow_headers(AllowHeaders::mirror_request())
                .expose_headers(ExposeHeaders::any())
        })
    }

    /// The caller, and the newest change as the request began.
    pub async fn admit(&self, store: &Store, headers: &HeaderMap, version: Version) -> Result<(Caller, Stamp)> {
        let (caller, newest) = self.identify(store, headers).await?;
        if caller.is_identified {
            self.rates.count(&caller.name)?;
        } else {
            self.refuse_forwarded(headers, version)?;
            self.refuse_other_sites(headers)?;
        }
        Ok((caller, newest))
    }

    pub async fn identify(&self, store: &Store, headers: &HeaderMap) -> Result<(Caller, Stamp)> {
        let credentials = headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
        let secret =
            credentials.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map(|(_, rest)| rest.trim());
        let admission = store.admit(secret).await?;
        let caller = match (admission.caller, secret, &self.provider) {
            (Some(caller), ..) => caller,
            (None, _, None) if !admission.is_closed => anonymous(),
            (None, Some(jwt), Some(provider)) if jwt.contains('.') => provider.verify(jwt).await?,
            (None, Some(_), _) => return Err(Problem::unauthorized("The token is unknown, expired or revoked.")),
            (None, None, _) => {
                return Err(Problem::unauthorized("This server needs a token: send `Authorization: Bearer TOKEN`."));
            }
        };
        Ok((caller, admission.newest))
    }

    /// Through a proxy everyone comes from loopback. nginx, as it is installed, shows only by speaking HTTP/1.0.
    fn refuse_forwarded(&self, headers: &HeaderMap, version: Version) -> Result<()> {
        let mut names = headers.keys().map(|name| name.as_str());
        let sign =
            names.find(|name| ["forwarded", "via", "x-real-ip"].contains(name) || name.starts_with("x-forwarded-"));
        let Some(sign) =
            sign.or((version == Version::HTTP_10).then_some("HTTP/1.0")).filter(|_| !self.allows_forwarded)
        else {
            return Ok(());
        };
        let detail = format!(
            "This server has no token, so it refuses a request that seems to come through a proxy ({sign}). \
             First run `tenon token create NAME --role admin`."
        );
        Err(Problem::new(Status::Forbidden, "forwarded", detail))
    }

    /// A page elsewhere can make a browser post to loopback, or point its own name at it.
    fn refuse_other_sites(&self, headers: &HeaderMap) -> Result<()> {
        let text = |name| headers.get(name).map(|value: &HeaderValue| value.to_str().unwrap_or_default());
        let own = format!("http://{}", text(header::HOST).unwrap_or("localhost"));
        let (code, what) = if !url::Url::parse(&own).is_ok_and(|url| is_loopback(&url)) {
            ("foreign_host", "Host")
        } else if text(header::ORIGIN)
            .is_some_and(|origin| origin != own && !self.origins.iter().any(|each| each == origin))
        {
            ("foreign_origin", "Origin")
        } else {
            return Ok(());
        };
        let detail = format!("This server has no token, so it refuses a {what} that is not its own on loopback.");
        Err(Problem::new(Status::Forbidden, code, detail))
    }
}

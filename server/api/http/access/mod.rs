//! Who is calling, and whether they may.

mod addresses;
mod provider;
mod rate;

use axum::http::{HeaderMap, HeaderValue, header};
use tower_http::cors::{AllowHeaders, AllowMethods, AllowOrigin, CorsLayer, ExposeHeaders};

use self::addresses::is_loopback;
pub use self::addresses::is_protected;
pub use self::provider::Provider;
use self::rate::Rates;
use crate::service::problem::{Problem, Result, Status};
use crate::store::{Caller, Role, Stamp, Store};

pub struct Access {
    provider: Option<Provider>,
    origins: Vec<String>,
    rates: Rates,
}

/// The caller on a server that has no token and no provider.
pub fn anonymous() -> Caller {
    Caller { name: "anonymous".to_owned(), role: Role::Admin, is_identified: false }
}

impl Access {
    /// Pages of `origins` may call the API.
    pub fn new(provider: Option<Provider>, origins: Vec<String>, max_rate: u32) -> Self {
        Self { provider, origins, rates: Rates::new(max_rate) }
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
    pub async fn admit(&self, store: &Store, headers: &HeaderMap) -> Result<(Caller, Stamp)> {
        let credentials = headers.get(header::AUTHORIZATION).and_then(|value| value.to_str().ok()?.split_once(' '));
        let secret =
            credentials.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("bearer")).map(|(_, rest)| rest.trim());
        let admission = store.admit(secret).await?;
        let caller = match (admission.caller, secret, &self.provider) {
            (Some(caller), ..) => caller,
            (None, _, None) if !admission.is_closed => {
                return self.refuse_other_sites(headers).map(|()| (anonymous(), admission.newest));
            }
            (None, Some(jwt), Some(provider)) if jwt.contains('.') => provider.verify(jwt).await?,
            (None, Some(_), _) => return Err(Problem::unauthorized("The token is unknown, expired or revoked.")),
            (None, None, _) => {
                return Err(Problem::unauthorized("This server needs a token: send `Authorization: Bearer TOKEN`."));
            }
        };
        self.rates.count(&caller.name)?;
        Ok((caller, admission.newest))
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

//! JWTs from an OpenID Connect provider.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use jsonwebtoken::jwk::Jwk;
use jsonwebtoken::{AlgorithmFamily, DecodingKey, Validation};
use serde_json::Value;

use super::addresses::is_protected;
use super::roles::Roles;
use crate::service::problem::{Problem, Result, Status};
use crate::store::{Caller, off_executor};

/// A key that the provider has withdrawn is believed for at most this long, while the provider answers.
const KEY_LIFE: Duration = Duration::from_secs(300);
/// So that made-up key ids cannot turn this server against the provider.
const FETCH_REST: Duration = Duration::from_secs(1);
const FETCH_TIMEOUT: Duration = Duration::from_secs(5);

/// In seconds.
const CLOCK_LEEWAY: f64 = 30.0;

type Keys = Vec<(Option<String>, DecodingKey)>;

pub struct Provider {
    issuer: String,
    audience: String,
    roles: Roles,
    keys: Mutex<Option<(Instant, Arc<Keys>)>>,
    tried_at: tokio::sync::Mutex<Option<Instant>>,
}

impl Provider {
    pub fn new(issuer: String, audience: String, roles: Roles) -> Self {
        Self { issuer, audience, roles, keys: Mutex::default(), tried_at: Default::default() }
    }

    pub async fn verify(&self, jwt: &str) -> Result<Caller> {
        let refuse = |why: &dyn std::fmt::Display| Problem::unauthorized(format!("The JWT is not accepted: {why}."));
        let header = jsonwebtoken::decode_header(jwt).map_err(|error| refuse(&error))?;
        if header.alg.family() == AlgorithmFamily::Hmac {
            return Err(refuse(&"it must be signed with a private key"));
        }
        let fits = |(id, key): &&(Option<String>, DecodingKey)| {
            (header.kid.is_none() || *id == header.kid) && key.family() == header.alg.family()
        };
        let keys = self.keys(|keys| keys.iter().any(|key| fits(&key))).await?;
        let (_, key) = keys.iter().find(fits).ok_or_else(|| refuse(&"the provider does not have its key"))?;
        let mut validation = Validation::new(header.alg);
        validation.set_audience(&[&self.audience]);
        validation.set_required_spec_claims(&["aud", "sub"]);
        // The times may have fractions, which the library does not always take.
        validation.validate_exp = false;
        let claims = jsonwebtoken::decode::<Value>(jwt, key, &validation).map_err(|error| refuse(&error))?.claims;
        let now = jsonwebtoken::get_current_timestamp() as f64;
        if claims["iss"] != self.issuer {
            return Err(refuse(&format!("its issuer is {}, and \"{}\" is expected", claims["iss"], self.issuer)));
        } else if claims["exp"].as_f64().is_none_or(|end| end + CLOCK_LEEWAY < now) {
            return Err(refuse(&"it has expired, or has no `exp`"));
        } else if claims.get("nbf").is_some_and(|start| start.as_f64().is_none_or(|start| start - CLOCK_LEEWAY > now)) {
            return Err(refuse(&"it is not valid yet"));
        }
        let role = self.roles.of(&claims)?;
        let name = ["preferred_username", "email", "upn", "sub"].iter().find_map(|claim| claims[claim].as_str());
        Ok(Caller { name: name.unwrap_or_default().replace(char::is_control, ""), role, is_identified: true })
    }

    /// Fetched again when they are old or not `enough`, which is how a new key is learnt.
    async fn keys(&self, enough: impl Fn(&Keys) -> bool) -> Result<Arc<Keys>> {
        let known = || self.keys.lock().unwrap_or_else(PoisonError::into_inner).clone();
        if let Some((_, keys)) = known().filter(|(time, keys)| time.elapsed() < KEY_LIFE && enough(keys)) {
            return Ok(keys);
        }
        let mut tried_at = self.tried_at.lock().await;
        if tried_at.is_none_or(|time| time.elapsed() >= FETCH_REST) {
            *tried_at = Some(Instant::now());
            let issuer = self.issuer.clone();
            let fetched = off_executor(move || fetch_keys(&issuer)).await;
            let fetched = fetched.inspect_err(|error| tracing::warn!(%error, "the identity provider does not answer"));
            // While the provider is away its last keys serve on, without a wait for each request.
            let keys = fetched.ok().map(Arc::new).or(known().map(|(_, keys)| keys));
            *self.keys.lock().unwrap_or_else(PoisonError::into_inner) = keys.map(|keys| (Instant::now(), keys));
            *tried_at = Some(Instant::now());
        }
        known().map(|(_, keys)| keys).ok_or_else(|| {
            Problem::new(Status::ServiceUnavailable, "provider_unavailable", "The identity provider does not answer.")
        })
    }
}

fn fetch_keys(issuer: &str) -> Result<Keys, Box<dyn std::error::Error + Send + Sync>> {
    let config = crate::web_client::config(issuer).timeout_global(Some(FETCH_TIMEOUT));
    let agent = config.http_status_as_error(true).max_redirects(0).build().new_agent();
    let get = |url: &str| -> Result<Value, Box<dyn std::error::Error + Send + Sync>> {
        Ok(serde_json::from_slice(&agent.get(url).call()?.body_mut().read_to_vec()?)?)
    };
    let discovery = get(&format!("{}/.well-known/openid-configuration", issuer.trim_end_matches('/')))?;
    let set =
        get(discovery["jwks_uri"].as_str().filter(|url| is_protected(url)).ok_or("it names no https jwks_uri")?)?;
    // A set may hold keys of kinds that are not known here.
    let signing = set["keys"].as_array().ok_or("its key set has no keys")?.iter().filter(|key| key["use"] != "enc");
    let keys = signing.filter_map(|key| serde_json::from_value::<Jwk>(key.clone()).ok());
    Ok(keys.filter_map(|jwk| Some((jwk.common.key_id.clone(), DecodingKey::from_jwk(&jwk).ok()?))).collect())
}

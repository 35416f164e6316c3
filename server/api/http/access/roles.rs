//! From the names that a provider gives its users to Tenon's roles.

use serde_json::Value;

use crate::service::problem::{Problem, Result, Status};
use crate::store::Role;

pub struct Roles {
    pub claim: String,
    /// If there are any, only these count: a provider's own `admin` may be about something else.
    pub mapped: Vec<(String, Role)>,
    pub otherwise: Option<Role>,
}

impl Roles {
    /// The highest that the claims give.
    pub fn of(&self, claims: &Value) -> Result<Role> {
        let nested = || self.claim.split('.').fold(claims, |value, name| &value[name]);
        let names = claims.get(&self.claim).unwrap_or_else(nested);
        let names = names.as_array().map_or(std::slice::from_ref(names), Vec::as_slice);
        let role_for = |name: &str| match self.mapped.is_empty() {
            true => Role::named(name),
            false => self.mapped.iter().filter(|(known, _)| known == name).map(|(_, role)| *role).max(),
        };
        names.iter().filter_map(|name| role_for(name.as_str()?)).max().or(self.otherwise).ok_or_else(|| {
            let wanted = if self.mapped.is_empty() {
                "viewer, editor, releaser and admin"
            } else {
                "the names that have a role"
            };
            Problem::new(
                Status::Forbidden,
                "forbidden",
                format!("The JWT's claim `{}` has none of {wanted}.", self.claim),
            )
        })
    }
}

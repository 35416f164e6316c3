//! Every error is a problem document (RFC 9457) with a stable `code`. docs/api.md has the status policy.

use serde::Serialize;
use utoipa::ToSchema;

use crate::budget::Stop;
use crate::exchange::{Conflict, Rejection};
use crate::model::{FieldError, MAX_LISTED, Overflow, Place, RecordLink, Violation, rules};
use crate::store::{self, Irreversible, LaterChange, Role};
use crate::structure::{ConflictItem, Refusal};
use crate::variants::Unsolvable;

pub type Result<T, E = Problem> = std::result::Result<T, E>;

/// The class of a problem. Its number is part of the document, wherever that is shown or stored.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Status {
    BadRequest = 400,
    Unauthorized = 401,
    Forbidden = 403,
    NotFound = 404,
    MethodNotAllowed = 405,
    RequestTimeout = 408,
    Conflict = 409,
    PreconditionFailed = 412,
    PayloadTooLarge = 413,
    UnsupportedMediaType = 415,
    UnprocessableEntity = 422,
    TooManyRequests = 429,
    InternalServerError = 500,
    ServiceUnavailable = 503,
    InsufficientStorage = 507,
}

impl Status {
    fn title(self) -> &'static str {
        match self {
            Self::BadRequest => "Bad Request",
            Self::Unauthorized => "Unauthorized",
            Self::Forbidden => "Forbidden",
            Self::NotFound => "Not Found",
            Self::MethodNotAllowed => "Method Not Allowed",
            Self::RequestTimeout => "Request Timeout",
            Self::Conflict => "Conflict",
            Self::PreconditionFailed => "Precondition Failed",
            Self::PayloadTooLarge => "Payload Too Large",
            Self::UnsupportedMediaType => "Unsupported Media Type",
            Self::UnprocessableEntity => "Unprocessable Entity",
            Self::TooManyRequests => "Too Many Requests",
            Self::InternalServerError => "Internal Server Error",
            Self::ServiceUnavailable => "Service Unavailable",
            Self::InsufficientStorage => "Insufficient Storage",
        }
    }
}

#[derive(Debug)]
pub struct Problem(pub Box<Document>);

#[derive(Debug, Default, Serialize, ToSchema)]
#[schema(as = Problem, examples(json!({
    "type": "about:blank", "title": "Unprocessable Entity", "status": 422, "code": "rule_violation",
    "detail": "usage '7' of BIKE in WHEEL closes a cycle: BIKE > WHEEL > BIKE",
    "violations": [{"rule": "product_definition_usage.WR1", "path": ["BIKE", "WHEEL", "BIKE"],
        "message": "usage '7' of BIKE in WHEEL closes a cycle: BIKE > WHEEL > BIKE"}],
})))]
pub struct Document {
    #[serde(rename = "type")]
    kind: &'static str,
    title: &'static str,
    pub status: u16,
    /// Stable: programs may branch on it.
    pub code: &'static str,
    pub detail: String,
    /// The field of the body, or the query parameter, that is at fault.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub field: Option<String>,
    /// In a batch: the position of the operation that failed, from 0.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub operation: Option<usize>,
    /// The first hundred.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub violations: Vec<Violation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub violation_count: Option<usize>,
    /// The records that keep one from being deleted.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub users: Vec<RecordLink>,
    /// How a file differs from stored definitions.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub conflicts: Vec<Conflict>,
    /// The changes that rest on one that is to be undone, newest first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub later_changes: Vec<LaterChange>,
    /// The features and rules that cannot hold together.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub conflict: Vec<ConflictItem>,
    #[serde(flatten)]
    #[schema(inline)]
    pub place: Place,
    /// Whether the whole request is worth another try.
    #[serde(skip)]
    pub is_transient: bool,
}

impl Problem {
    pub fn new(status: Status, code: &'static str, detail: impl Into<String>) -> Self {
        Self(Box::new(Document {
            kind: "about:blank",
            title: status.title(),
            status: status as u16,
            code,
            detail: detail.into(),
            ..Document::default()
        }))
    }

    pub fn bad_request(code: &'static str, detail: impl Into<String>) -> Self {
        Self::new(Status::BadRequest, code, detail)
    }

    pub fn invalid(code: &'static str, detail: impl Into<String>) -> Self {
        Self::new(Status::UnprocessableEntity, code, detail)
    }

    pub fn unauthorized(detail: impl Into<String>) -> Self {
        Self::new(Status::Unauthorized, "unauthorized", detail)
    }

    pub fn not_found(detail: impl Into<String>) -> Self {
        Self::new(Status::NotFound, "not_found", detail)
    }

    pub fn missing_parameter(detail: impl Into<String>) -> Self {
        Self::bad_request("missing_parameter", detail)
    }

    pub fn too_large(detail: impl Into<String>) -> Self {
        Self::new(Status::PayloadTooLarge, "too_large", detail)
    }

    pub fn busy(detail: impl Into<String>) -> Self {
        Self::new(Status::ServiceUnavailable, "busy", detail)
    }

    pub fn parameter(name: &str, fault: impl std::fmt::Display) -> Self {
        Self::bad_request("invalid_parameter", format!("The parameter `{name}` {fault}."))
            .with(|document| document.field = Some(name.to_owned()))
    }

    /// The cause goes to the log alone: it may hold what the client should not see.
    pub fn internal(cause: impl std::fmt::Display) -> Self {
        tracing::error!(%cause, "a request failed");
        Self::new(Status::InternalServerError, "internal_error", "The server failed. Its log has the cause.")
    }

    pub fn with(mut self, change: impl FnOnce(&mut Document)) -> Self {
        change(&mut self.0);
        self
    }

    fn violations(status: Status, code: &'static str, mut violations: Vec<Violation>) -> Self {
        let count = violations.len();
        let more = if count > 1 { format!(" (and {} more)", count - 1) } else { String::new() };
        let detail =
            violations.first().map(|first| format!("{}{}{more}", first.place, first.message)).unwrap_or_default();
        violations.truncate(MAX_LISTED);
        Self::new(status, code, detail)
            .with(|document| (document.violations, document.violation_count) = (violations, Some(count)))
    }
}

pub fn require_role(role: Role, needed: Role) -> Result<()> {
    if role >= needed {
        return Ok(());
    }
    let detail = format!("This needs the role {}, and the token has {}.", needed.name(), role.name());
    Err(Problem::new(Status::Forbidden, "forbidden", detail))
}

impl From<store::Error> for Problem {
    fn from(error: store::Error) -> Self {
        use store::Error::{
            Ambiguous, Busy, Database, Field, Forbidden, InUse, Io, Irreversible, NotFound, Overtaken, Raced, ReadOnly,
            Rules, Unmigrated, Unusable, Upload,
        };
        if error.is_transient() {
            let problem = Self::new(
                Status::Conflict,
                "concurrent_write",
                "Other writes kept getting in the way. Nothing was written; try again.",
            );
            return problem.with(|document| document.is_transient = true);
        }
        if error.is_unavailable() {
            tracing::warn!(%error, "the database does not answer");
            return Self::new(
                Status::ServiceUnavailable,
                "database_unavailable",
                "The database does not answer. Try again shortly.",
            );
        }
        match error {
            NotFound(detail) => Self::not_found(detail),
            Forbidden(detail) => Self::new(Status::Forbidden, "forbidden", detail),
            Overtaken(detail) => Self::new(Status::Conflict, "concurrent_write", detail),
            Irreversible(reason) => reason.into(),
            Ambiguous(detail) => Self::invalid("ambiguous", detail),
            Field(error) => error.into(),
            Rules(violations) => {
                let is_conflict =
                    violations.iter().all(|each| rules::find(each.rule).is_some_and(|rule| rule.is_conflict));
                Self::violations(
                    if is_conflict { Status::Conflict } else { Status::UnprocessableEntity },
                    "rule_violation",
                    violations,
                )
            }
            InUse(in_use) => {
                let store::InUse { subject, users, violations } = *in_use;
                let named: Vec<_> = users.iter().take(3).map(|user| user.description.as_str()).collect();
                let detail = format!(
                    "{subject} is in use by {}{}.",
                    named.join("; "),
                    if users.len() > 3 { "; and more" } else { "" }
                );
                Self::new(Status::Conflict, "in_use", detail)
                    .with(|document| (document.users, document.violations) = (users, violations))
            }
            Upload(rejection) => rejection.into(),
            Io(error) => error.into(),
            Busy => Self::busy("Too many writes are waiting. Nothing was written; try again."),
            ReadOnly => {
                Self::new(Status::ServiceUnavailable, "database_read_only", "The database takes no writes at present.")
            }
            Unmigrated => {
                let detail = "The database does not have the schema of this server. A server migrates it as it starts.";
                Self::new(Status::ServiceUnavailable, "database_unmigrated", detail)
            }
            other @ (Database(_) | Unusable(_) | Raced) => Self::internal(other),
        }
    }
}

impl From<Irreversible> for Problem {
    fn from(reason: Irreversible) -> Self {
        match reason {
            Irreversible::Because(code, detail) => Self::new(Status::Conflict, code, detail),
            Irreversible::Overbuilt(later) => {
                let spell = |change: &LaterChange| {
                    let first = change.records.first().map_or("", |record| &record.description);
                    format!("change {} ({first})", change.number)
                };
                let named: Vec<_> = later.iter().take(3).map(spell).collect();
                let more = if later.len() > named.len() { ", and more" } else { "" };
                let detail = format!(
                    "Later changes rest on it: {}{more}. Undo those first, unless one is a release.",
                    named.join(", ")
                );
                Self::new(Status::Conflict, "later_changes", detail).with(|document| document.later_changes = later)
            }
        }
    }
}

impl From<Rejection> for Problem {
    fn from(rejection: Rejection) -> Self {
        let status = Status::UnprocessableEntity;
        match rejection {
            Rejection::Syntax(violation) => {
                let place = violation.place.clone();
                Self::violations(status, "syntax_error", vec![*violation]).with(|document| document.place = place)
            }
            Rejection::Rules(violations) => Self::violations(status, "rule_violation", violations),
            Rejection::Conflicts(mut conflicts) => {
                let Conflict { number, revision, changes, .. } = &conflicts[0];
                let detail = format!(
                    "{} of the file's definitions differ from stored ones that may not be replaced; \
                     first {number} revision {revision}: {}.",
                    conflicts.len(),
                    changes[..changes.len().min(4)].join("; "),
                );
                conflicts.truncate(MAX_LISTED);
                Self::new(Status::Conflict, "import_conflict", detail).with(|document| document.conflicts = conflicts)
            }
            Rejection::Unreadable { code, message } => Self::invalid(code, message),
            Rejection::TooLarge(message) => Self::too_large(message),
            Rejection::Io(error) => error.into(),
        }
    }
}

impl From<FieldError> for Problem {
    fn from(FieldError { field, message }: FieldError) -> Self {
        Self::invalid("invalid_field", format!("The field `{field}` {message}."))
            .with(|document| document.field = Some(field))
    }
}

impl From<serde_path_to_error::Error<serde_json::Error>> for Problem {
    fn from(error: serde_path_to_error::Error<serde_json::Error>) -> Self {
        let (path, message) = (error.path().to_string(), error.inner().to_string());
        let missing = message.strip_prefix("missing field `").map(|rest| rest.trim_end_matches('`'));
        let (code, field, detail) = match missing {
            Some(name) => {
                let field = if path == "." { name.to_owned() } else { format!("{path}.{name}") };
                ("missing_field", field.clone(), format!("The field `{field}` is missing."))
            }
            None => {
                let code = if message.starts_with("unknown field") { "unknown_field" } else { "invalid_field" };
                (code, path.clone(), format!("At `{path}`: {message}."))
            }
        };
        Self::invalid(code, detail).with(|document| document.field = Some(field))
    }
}

impl From<Refusal> for Problem {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Overflow(overflow) => overflow.into(),
            Refusal::Invalid { code, message } => Self::invalid(code, message),
            Refusal::Choice { message, conflict } => {
                Self::invalid("invalid_features", message).with(|document| document.conflict = conflict)
            }
            Refusal::Unsolvable(unsolvable) => unsolvable.into(),
        }
    }
}

impl From<Stop> for Problem {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Abandoned => Self::bad_request("client_gone", "The client stopped waiting."),
            Stop::OverOwnBudget(bytes) => Self::too_large(format!(
                "The request needs more than the {} MiB of memory that one may have. Send or ask for less at once.",
                bytes >> 20
            )),
            Stop::OverSharedBudget => {
                Self::busy("Other requests hold the memory that this one needs. Try again shortly.")
            }
        }
    }
}

impl From<Unsolvable> for Problem {
    fn from(unsolvable: Unsolvable) -> Self {
        Self::invalid(unsolvable.code(), unsolvable.to_string())
    }
}

impl From<Overflow> for Problem {
    fn from(overflow: Overflow) -> Self {
        Self::invalid("overflow", format!("There is no answer, as {overflow}."))
    }
}

impl From<std::io::Error> for Problem {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::BrokenPipe => Self::bad_request("client_gone", "The client stopped reading."),
            std::io::ErrorKind::ResourceBusy => Self::busy(error.to_string()),
            std::io::ErrorKind::StorageFull | std::io::ErrorKind::QuotaExceeded => {
                tracing::error!(%error, "the disk of TMPDIR is full");
                Self::new(
                    Status::InsufficientStorage,
                    "disk_full",
                    "The server's temporary disk is full. Nothing was written.",
                )
            }
            _ => Self::internal(error),
        }
    }
}

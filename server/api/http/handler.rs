//! A handler is an async function from a [`Call`] and some inputs to an answer. Its types are its documentation.

use axum::response::Response;
use futures_util::future::BoxFuture;
use serde::de::DeserializeOwned;
use utoipa::ToSchema;

use super::answer::Answer;
use super::call::Call;
use super::description::Description;
use super::query::Parameter;
use crate::model::Id;
use crate::service::problem::Result;

/// A part of a request that a handler takes.
pub trait Input: Sized + Send {
    fn describe(description: &mut Description);

    fn take(call: &mut Call) -> impl Future<Output = Result<Self>> + Send;
}

/// The `{id}` of the path.
pub struct PathId(pub Id);

impl Input for PathId {
    fn describe(description: &mut Description) {
        description.path_ids = &["id"];
    }

    async fn take(call: &mut Call) -> Result<Self> {
        call.path_id(0).map(Self)
    }
}

/// The `{id}` and the `{file_id}` of the path.
pub struct PathIds(pub Id, pub Id);

impl Input for PathIds {
    fn describe(description: &mut Description) {
        description.path_ids = &["id", "file_id"];
    }

    async fn take(call: &mut Call) -> Result<Self> {
        Ok(Self(call.path_id(0)?, call.path_id(1)?))
    }
}

/// All query parameters. `query.rs` says what the fields of `T` can be.
pub struct Query<T>(pub T);

impl<T: DeserializeOwned + ToSchema + Send> Input for Query<T> {
    fn describe(description: &mut Description) {
        description.parameters = Parameter::all_of::<T>();
    }

    async fn take(call: &mut Call) -> Result<Self> {
        call.query.take().map(Self)
    }
}

pub trait Handler<Inputs>: Copy + Send + Sync + 'static {
    fn describe() -> Description;

    fn handle(self, call: Call) -> BoxFuture<'static, Result<Response>>;
}

macro_rules! handler_of {
    ($($input:ident: $Input:ident),*) => {
        impl<H, F, A, $($Input: Input + 'static),*> Handler<($($Input,)*)> for H
        where
            H: Fn(Call, $($Input),*) -> F + Copy + Send + Sync + 'static,
            F: Future<Output = Result<A>> + Send,
            A: Answer,
        {
            fn describe() -> Description {
                let mut description = Description::default();
                $($Input::describe(&mut description);)*
                description.answer = A::contents(&mut description.schemas);
                description
            }

            #[allow(unused_mut, reason = "a handler may take no input")]
            fn handle(self, mut call: Call) -> BoxFuture<'static, Result<Response>> {
                Box::pin(async move {
                    $(let $input = $Input::take(&mut call).await?;)*
                    self(call, $($input),*).await?.respond()
                })
            }
        }
    };
}

handler_of!();
handler_of!(first: First);
handler_of!(first: First, second: Second);
handler_of!(first: First, second: Second, third: Third);

//! What lies between a store and its server: a limit on silence, and errors without secrets.

use std::fmt;
use std::time::Duration;

use async_trait::async_trait;
use futures::stream;
use http_body_util::{BodyExt, Limited, StreamBody};
use object_store::ClientOptions;
use object_store::client::{
    HttpClient, HttpConnector, HttpError, HttpErrorKind, HttpRequest, HttpResponse,
    HttpResponseBody, HttpService, ReqwestConnector,
};

/// It takes the place of object_store's limit on a whole request, which a large file would pass.
const MAX_SILENCE: Duration = Duration::from_secs(30);

/// An upload or a copy is answered only when it is done.
const MAX_WRITE_TIME: Duration = Duration::from_secs(15 * 60);

const MAX_ERROR_LEN: usize = 64 << 10;

#[derive(Clone, Default)]
pub(super) struct Connector {
    pub(super) secrets: Vec<String>,
    /// What to say if a request is forbidden.
    pub(super) advice: Option<&'static str>,
}

impl fmt::Debug for Connector {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Connector").finish_non_exhaustive()
    }
}

impl HttpConnector for Connector {
    fn connect(&self, options: &ClientOptions) -> object_store::Result<HttpClient> {
        let client =
            ReqwestConnector::default().connect(&options.clone().with_timeout_disabled())?;
        Ok(HttpClient::new(Connection { client, connector: self.clone() }))
    }
}

#[derive(Debug)]
struct Connection {
    client: HttpClient,
    connector: Connector,
}

#[async_trait]
impl HttpService for Connection {
    async fn call(&self, request: HttpRequest) -> Result<HttpResponse, HttpError> {
        let limit = if request.method().is_safe() { MAX_SILENCE } else { MAX_WRITE_TIME };
        let response = within(limit, self.client.execute(request)).await?;
        let (head, body) = response.map_err(with_root_cause)?.into_parts();
        let frames = stream::try_unfold(body, move |mut body| async move {
            Ok(within(limit, body.frame()).await?.transpose()?.map(|frame| (frame, body)))
        });
        let body = HttpResponseBody::new(StreamBody::new(frames));
        if head.status.is_success() {
            return Ok(HttpResponse::from_parts(head, body));
        }
        let text = Limited::new(body, MAX_ERROR_LEN)
            .collect()
            .await
            .map(|it| it.to_bytes())
            .unwrap_or_default();
        let advice = self.connector.advice.filter(|_| head.status.as_u16() == 403);
        let words = self.connector.summary(&String::from_utf8_lossy(&text), advice);
        Ok(HttpResponse::from_parts(head, words.into()))
    }
}

/// object_store shows only "error sending request", and not that a certificate was refused.
fn with_root_cause(error: HttpError) -> HttpError {
    let causes = std::iter::successors(Some(&error as &dyn std::error::Error), |it| it.source());
    let root = causes.last().map(ToString::to_string).unwrap_or_default();
    HttpError::new(error.kind(), std::io::Error::other(root))
}

async fn within<T>(limit: Duration, answer: impl Future<Output = T>) -> Result<T, HttpError> {
    tokio::time::timeout(limit, answer)
        .await
        .map_err(|cause| HttpError::new(HttpErrorKind::Timeout, cause))
}

impl Connector {
    /// object_store puts an error's body into its message and its log, and a server may repeat the
    /// request's key and token there. So only the code and the message of an S3 error are kept.
    fn summary(&self, body: &str, advice: Option<&str>) -> String {
        let element = |name: &str| {
            let (_, rest) = body.split_once(&format!("<{name}>"))?;
            rest.split_once(&format!("</{name}>")).map(|(text, _)| text)
        };
        let parts: Vec<_> =
            [element("Code"), element("Message"), advice].into_iter().flatten().collect();
        let secrets = self.secrets.iter().filter(|secret| !secret.is_empty());
        secrets.fold(parts.join(": "), |words, secret| words.replace(secret, "(hidden)"))
    }
}

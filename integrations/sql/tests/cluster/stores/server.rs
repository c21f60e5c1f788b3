//! A real S3 server on loopback, behind a front that can misbehave.
//!
//! The bucket `open` needs no keys, so its URLs also serve as those of a web server.

use std::net::{Ipv4Addr, SocketAddr};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use async_trait::async_trait;
use futures::{StreamExt, stream};
use http_body_util::combinators::UnsyncBoxBody;
use http_body_util::{BodyExt, Full, StreamBody};
use hyper::body::{Bytes, Frame, Incoming};
use hyper::header::RANGE;
use hyper::{Method, Request, Response, StatusCode};
use hyper_util::rt::TokioIo;
use s3s::access::{S3Access, S3AccessContext};
use s3s::auth::SimpleAuth;
use s3s::service::{S3Service, S3ServiceBuilder};
use s3s::{S3Result, s3_error};
use tokio::net::TcpListener;
use tokio::runtime::Runtime;

use crate::common::Folder;
use crate::servers::Variables;

pub const KEY: &str = "AKIATESTKEYOFTHETESTS";
pub const SECRET: &str = "a/secret+of/the/tests";
pub const TOKEN: &str = "a-token-of-the-tests";

type Body = UnsyncBoxBody<Bytes, std::io::Error>;

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Fault {
    #[default]
    None,
    /// Drops the connection in the middle of so many more long downloads.
    Drops(usize),
    /// Sends a whole file for any range, as Python's `http.server` does.
    IgnoresRanges,
    /// Refuses each download, and repeats the request's headers, as S3 does for a bad signature.
    Echoes,
}

#[derive(Default)]
pub struct Front {
    pub fault: Mutex<Fault>,
    /// The `Range` of each download that had one.
    pub ranges: Mutex<Vec<String>>,
    pub drop_count: AtomicUsize,
}

pub struct Server {
    /// Each folder in it is a bucket.
    pub files: Folder,
    pub address: SocketAddr,
    pub front: Arc<Front>,
    _runtime: Runtime,
}

struct OneOpenBucket;

#[async_trait]
impl S3Access for OneOpenBucket {
    async fn check(&self, request: &mut S3AccessContext<'_>) -> S3Result<()> {
        let is_allowed =
            request.credentials().is_some() || request.s3_path().get_bucket_name() == Some("open");
        if is_allowed { Ok(()) } else { Err(s3_error!(AccessDenied)) }
    }
}

impl Server {
    pub fn start() -> Self {
        let (files, front, runtime) =
            (Folder::new(), Arc::new(Front::default()), Runtime::new().unwrap());
        let mut service = S3ServiceBuilder::new(s3s_fs::FileSystem::new(files.0.path()).unwrap());
        service.set_auth(SimpleAuth::from_single(KEY, SECRET));
        service.set_access(OneOpenBucket);
        let listener = runtime.block_on(TcpListener::bind((Ipv4Addr::LOCALHOST, 0))).unwrap();
        let address = listener.local_addr().unwrap();
        runtime.spawn(accept(listener, service.build(), front.clone()));
        Self { files, address, front, _runtime: runtime }
    }

    pub fn variables(&self) -> Variables {
        Variables::from([
            ("AWS_ENDPOINT_URL", format!("http://{}", self.address)),
            ("AWS_ACCESS_KEY_ID", KEY.into()),
            ("AWS_SECRET_ACCESS_KEY", SECRET.into()),
            ("AWS_SESSION_TOKEN", TOKEN.into()),
        ])
    }

    pub fn set(&self, fault: Fault) {
        *self.front.fault.lock().unwrap() = fault;
    }
}

async fn accept(listener: TcpListener, service: S3Service, front: Arc<Front>) {
    while let Ok((socket, _)) = listener.accept().await {
        socket.set_nodelay(true).unwrap();
        let (service, front) = (service.clone(), front.clone());
        let answer = hyper::service::service_fn(move |request| {
            front.clone().answer(service.clone(), request)
        });
        tokio::spawn(
            hyper::server::conn::http1::Builder::new()
                .serve_connection(TokioIo::new(socket), answer),
        );
    }
}

fn whole(bytes: Bytes) -> Body {
    Full::new(bytes).map_err(|never| match never {}).boxed_unsync()
}

impl Front {
    async fn answer(
        self: Arc<Self>,
        service: S3Service,
        mut request: Request<Incoming>,
    ) -> std::io::Result<Response<Body>> {
        let (fault, is_download) = (*self.fault.lock().unwrap(), request.method() == Method::GET);
        self.ranges
            .lock()
            .unwrap()
            .extend(request.headers().get(RANGE).map(|it| it.to_str().unwrap().into()));
        if fault == Fault::IgnoresRanges {
            request.headers_mut().remove(RANGE);
        }
        if fault == Fault::Echoes && is_download {
            let headers = format!("{:?}", request.headers());
            let error = format!(
                "<Error><Code>Refused</Code><Message>{KEY}</Message><Request>{headers}</Request></Error>"
            );
            return Ok(Response::builder()
                .status(StatusCode::FORBIDDEN)
                .body(whole(error.into()))
                .unwrap());
        }
        let (head, body) = service.call(request.map(s3s::Body::from)).await.unwrap().into_parts();
        let bytes = BodyExt::collect(body).await.unwrap().to_bytes();
        let body = match is_download && bytes.len() > 10_000 && self.takes_a_drop() {
            true => broken_off(bytes),
            false => whole(bytes),
        };
        Ok(Response::from_parts(head, body))
    }

    fn takes_a_drop(&self) -> bool {
        let Fault::Drops(left @ 1..) = &mut *self.fault.lock().unwrap() else { return false };
        *left -= 1;
        self.drop_count.fetch_add(1, Ordering::Relaxed);
        true
    }
}

/// It ends after a whole line, where nothing in the text shows that more was due.
fn broken_off(bytes: Bytes) -> Body {
    let len = bytes[..1000].iter().rposition(|&byte| byte == b'\n').map_or(1000, |at| at + 1);
    let failure = stream::once(async {
        // The server sends what it has only when the body pauses.
        tokio::time::sleep(Duration::from_millis(10)).await;
        Err(std::io::Error::other("dropped"))
    });
    StreamBody::new(stream::iter([Ok(Frame::data(bytes.slice(..len)))]).chain(failure))
        .boxed_unsync()
}

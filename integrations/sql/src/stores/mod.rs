//! Makes the store of an `s3://`, `http://` or `https://` URL when it is first named.
//!
//! Each process takes its keys from its own environment, so none is ever part of a plan.

mod connection;

use std::sync::Arc;
use std::time::Duration;

use datafusion::common::{Result, plan_datafusion_err, plan_err};
use datafusion::execution::object_store::{DefaultObjectStoreRegistry, ObjectStoreRegistry};
use datafusion::execution::runtime_env::RuntimeEnvBuilder;
use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey as Key};
use object_store::http::HttpBuilder;
use object_store::{ClientOptions, ObjectStore, RetryConfig};
use url::{Position, Url};

use self::connection::Connector;

const SECRETS: [Key; 3] = [Key::AccessKeyId, Key::SecretAccessKey, Key::Token];

pub fn runtime() -> RuntimeEnvBuilder {
    RuntimeEnvBuilder::new().with_object_store_registry(Arc::new(Stores::default()))
}

#[derive(Debug, Default)]
struct Stores(DefaultObjectStoreRegistry);

impl ObjectStoreRegistry for Stores {
    fn register_store(
        &self,
        url: &Url,
        store: Arc<dyn ObjectStore>,
    ) -> Option<Arc<dyn ObjectStore>> {
        self.0.register_store(url, store)
    }

    fn get_store(&self, url: &Url) -> Result<Arc<dyn ObjectStore>> {
        if let Ok(store) = self.0.get_store(url) {
            return Ok(store);
        }
        let store = match url.scheme() {
            "s3" => bucket(url.host_str().unwrap_or_default())?,
            "http" | "https" => web_server(url)?,
            other => {
                return plan_err!(
                    "{other}:// cannot be read; a location is a path, or starts with s3://, http:// or https://"
                );
            }
        };
        self.0.register_store(url, store.clone());
        Ok(store)
    }
}

/// By default, a download that drops is resumed only in its first three minutes.
fn retries() -> RetryConfig {
    const DAY: Duration = Duration::from_secs(24 * 60 * 60);
    RetryConfig { max_retries: 5, retry_timeout: DAY, ..RetryConfig::default() }
}

fn web_server(url: &Url) -> Result<Arc<dyn ObjectStore>> {
    let builder = HttpBuilder::new()
        .with_url(format!("{}://{}", url.scheme(), &url[Position::BeforeHost..Position::AfterPort]))
        .with_client_options(ClientOptions::new().with_allow_http(url.scheme() == "http"))
        .with_http_connector(Connector::default());
    Ok(Arc::new(builder.with_retry(retries()).build()?))
}

fn bucket(name: &str) -> Result<Arc<dyn ObjectStore>> {
    let mut builder = AmazonS3Builder::from_env().with_bucket_name(name).with_retry(retries());
    let value = |key| builder.get_config_value(&key);
    let secrets: Vec<_> = SECRETS.into_iter().filter_map(value).collect();
    // object_store would panic at these, when it puts them into a header.
    if !secrets
        .iter()
        .chain(&value(Key::Region))
        .all(|it| it.bytes().all(|byte| byte.is_ascii_graphic()))
    {
        return plan_err!(
            "an AWS key, token or region has a space, a line break or another odd character in it"
        );
    }
    let endpoint = value(Key::S3Endpoint)
        .or(value(Key::Endpoint))
        .as_deref()
        .map(checked_endpoint)
        .transpose()?;
    let has_all = |keys: &[Key]| keys.iter().all(|&key| value(key).is_some());
    // Without any of these, object_store would ask the address of EC2's metadata service.
    let knows_of_keys = has_all(&[Key::AccessKeyId])
        || has_all(&[Key::SecretAccessKey])
        || has_all(&[Key::WebIdentityTokenFile, Key::RoleArn])
        || has_all(&[Key::ContainerCredentialsRelativeUri])
        || has_all(&[Key::ContainerCredentialsFullUri, Key::ContainerAuthorizationTokenFile])
        || has_all(&[Key::MetadataEndpoint]);
    if !knows_of_keys {
        builder = builder.with_skip_signature(true);
    }
    if endpoint.is_some_and(|it| it.scheme() == "http") {
        builder = builder.with_allow_http(true);
    }
    let advice = (!knows_of_keys)
        .then_some("no keys were sent; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY");
    let store = builder.with_http_connector(Connector { secrets, advice }).build();
    Ok(Arc::new(store.map_err(|cause| plan_datafusion_err!("s3://{name}: {cause}"))?))
}

/// It stands in each error of a request.
fn checked_endpoint(text: &str) -> Result<Url> {
    let is_plain = |url: &Url| {
        matches!(url.scheme(), "http" | "https")
            && !url.authority().contains('@')
            && url.query().is_none()
            && !text.contains(char::is_whitespace)
    };
    Url::parse(text).ok().filter(is_plain).ok_or_else(|| {
        plan_datafusion_err!(
            "AWS_ENDPOINT_URL must be a URL such as https://host:9000, with no user and no query"
        )
    })
}

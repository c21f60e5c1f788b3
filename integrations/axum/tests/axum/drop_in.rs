//! Code that is written for `axum::Json`, compiled and run with each import.

use std::error::Error;

macro_rules! with_either_import {
    ($($item:item)*) => {
        mod with_axum {
            use axum::Json;
            use axum::extract::rejection::{JsonDataError, JsonRejection, JsonSyntaxError};
            $($item)*
        }

        mod with_ours {
            use jsonrill_axum::{Json, JsonDataError, JsonRejection, JsonSyntaxError};
            $($item)*
        }
    };
}

with_either_import! {
    use std::collections::BTreeMap;
    use std::error::Error;
    use std::rc::Rc;

    use axum::Router;
    use axum::extract::DefaultBodyLimit;
    use axum::extract::rejection::{BytesRejection, FailedToBufferBody, MissingJsonContentType};
    use axum::response::IntoResponse;
    use axum::routing::post;

    use crate::router::{JSON, ask};

    #[test]
    fn it_is_a_plain_wrapper() {
        let mut json: Json<[u8; 2]> = Json::default();
        let copy = json;
        json.0[0] = 1;
        json.reverse();
        assert_eq!((*json, *copy), ([0, 1], [0, 0]));
        assert_eq!(format!("{:?}", Json::from(vec![1]).clone()), "Json([1])");
    }

    #[test]
    fn from_bytes_takes_a_type_that_is_not_send() {
        #[derive(serde::Deserialize)]
        #[serde(from = "u8")]
        struct Local(Rc<u8>);

        impl From<u8> for Local {
            fn from(value: u8) -> Self {
                Self(Rc::new(value))
            }
        }

        let Json(Local(value)) = Json::from_bytes(b"7").unwrap();
        assert_eq!(*value, 7);
    }

    #[tokio::test]
    async fn a_handler_can_take_a_rejection_apart() {
        async fn handler(json: Result<Json<u8>, JsonRejection>) -> String {
            let Err(rejection) = json else { return "accepted".into() };
            assert_eq!(rejection.body_text(), rejection.to_string());
            let status = rejection.status().as_u16();
            let name = match rejection {
                JsonRejection::JsonDataError(reason) => {
                    assert!(JsonDataError::body_text(&reason).contains("expected u8"));
                    "data"
                }
                JsonRejection::JsonSyntaxError(reason) => {
                    assert!(JsonSyntaxError::body_text(&reason).contains("line 1 column 1"));
                    "syntax"
                }
                JsonRejection::MissingJsonContentType(MissingJsonContentType { .. }) => "type",
                JsonRejection::BytesRejection(BytesRejection::FailedToBufferBody(
                    FailedToBufferBody::LengthLimitError(_),
                )) => "limit",
                _ => "other",
            };
            format!("{status} {name}")
        }

        let router = Router::new().route("/", post(handler)).layer(DefaultBodyLimit::max(4));
        for (content_type, text, expected) in [
            (JSON, "7", "accepted"),
            (JSON, "true", "422 data"),
            (JSON, "?", "400 syntax"),
            ("text/plain", "7", "415 type"),
            (JSON, "7    ", "413 limit"),
        ] {
            let answer = ask(&router, "/", &[content_type.as_bytes()], text.into()).await;
            assert_eq!(answer.text, expected);
        }
    }

    #[test]
    fn a_rejection_is_an_error_with_a_source() {
        let error: Box<dyn Error + Send + Sync> = Json::<u8>::from_bytes(b"?").unwrap_err().into();
        assert!(error.to_string().ends_with(&error.source().unwrap().to_string()));
        assert_eq!(JsonRejection::from(MissingJsonContentType::default()).status(), 415);
    }

    #[test]
    fn a_value_that_cannot_be_written_gives_500() {
        assert_eq!(Json(BTreeMap::from([([1], 2)])).into_response().status(), 500);
    }
}

#[test]
fn the_source_is_the_parsers_error() {
    let rejection = jsonrill_axum::Json::<Vec<u8>>::from_bytes(b"[1, true]").unwrap_err();
    let source = rejection.source().unwrap().downcast_ref::<jsonrill_serde_stream::Error>();
    assert_eq!(source.unwrap().path(), "/1");
}

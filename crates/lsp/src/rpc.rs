//! JSON-RPC 2.0: parses incoming messages, and builds outgoing ones.

use gen_lsp_types::{Position, Range};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

#[derive(Clone, Copy)]
pub(super) enum ErrorCode {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
}

/// The code and the text of an error response.
pub(super) struct ResponseError(pub ErrorCode, pub String);

pub(super) enum Message {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    /// The client's answer to a request from the server. The server ignores it.
    Response,
    Invalid {
        id: Value,
        error: ResponseError,
        /// Whether the message may have been meant to change a document, whose text is then
        /// unknown.
        may_be_change: bool,
    },
}

impl Message {
    pub fn parse(body: &str) -> Message {
        let invalid = |id, code, why: String| Message::Invalid {
            id,
            error: ResponseError(code, why),
            may_be_change: ["didOpen", "didChange", "contentChanges"]
                .iter()
                .any(|it| body.contains(it)),
        };
        let mut fields = match serde_json::from_str(body) {
            Ok(Value::Object(fields)) => fields,
            Ok(_) => {
                return invalid(Value::Null, ErrorCode::InvalidRequest, "not an object".into());
            }
            Err(error) => {
                return invalid(Value::Null, ErrorCode::ParseError, format!("not JSON: {error}"));
            }
        };
        let (id, params) = (fields.remove("id"), fields.remove("params").unwrap_or_default());
        let is_id = |id: &Value| id.is_number() || id.is_string() || id.is_null();
        let problem = match (fields.remove("method"), &id) {
            _ if fields.get("jsonrpc").is_some_and(|it| it != "2.0") => "`jsonrpc` is not 2.0",
            (_, Some(id)) if !is_id(id) => "`id` is neither a number nor a string",
            (Some(Value::String(method)), None) => return Message::Notification { method, params },
            (Some(Value::String(method)), Some(id)) => {
                return Message::Request { id: id.clone(), method, params };
            }
            (None, _) if fields.contains_key("result") || fields.contains_key("error") => {
                return Message::Response;
            }
            _ => "`method` is no string",
        };
        invalid(id.filter(is_id).unwrap_or_default(), ErrorCode::InvalidRequest, problem.to_owned())
    }
}

pub(super) fn response(id: Value, outcome: Result<Value, ResponseError>) -> Value {
    match outcome {
        Ok(result) => json!({"jsonrpc": "2.0", "id": id, "result": result}),
        Err(ResponseError(code, why)) => {
            json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": why}})
        }
    }
}

pub(super) fn request(id: &str, method: &str, params: Value) -> Value {
    json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params})
}

pub(super) fn notification(method: &str, params: impl Serialize) -> Value {
    json!({"jsonrpc": "2.0", "method": method, "params": params})
}

pub(super) fn parameter<T: DeserializeOwned>(value: &Value) -> Result<T, ResponseError> {
    Deserialize::deserialize(value).map_err(|error| {
        ResponseError(ErrorCode::InvalidParams, format!("malformed parameters: {error}"))
    })
}

/// Reads a position from `value`. Some editors say "the end" with a number that does not fit the
/// protocol's `u32`, so larger numbers are clamped.
pub(super) fn position(value: &Value) -> Result<Position, ResponseError> {
    let number = |field: &str| match value[field].as_f64() {
        Some(huge) if huge > f64::from(u32::MAX) => Ok(u32::MAX),
        _ => parameter(&value[field]),
    };
    Ok(Position::new(number("line")?, number("character")?))
}

/// Reads a range from `value`, with each end clamped as by [`position`].
pub(super) fn range(value: &Value) -> Result<Range, ResponseError> {
    Ok(Range::new(position(&value["start"])?, position(&value["end"])?))
}

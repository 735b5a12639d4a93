//! The routes. Nothing of a request is logged or echoed, since its address holds the token.

use std::collections::HashMap;
use std::io;
use std::sync::Arc;

use axum::Router;
use axum::extract::ws::rejection::WebSocketUpgradeRejection;
use axum::extract::{Query, Request, State, WebSocketUpgrade};
use axum::http::header::CONTENT_TYPE;
use axum::http::{HeaderValue, StatusCode, Uri};
use axum::middleware::{self, Next};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::get;
use axum::serve::ListenerExt;
use tokio::sync::mpsc;

use crate::assets;
use crate::guard::Guard;
use crate::options::{ConnectOptions, Protocol};
use crate::sessions::Visit;
use crate::socket::LARGEST_FRAME;

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
    base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

const HEADERS: [(&str, &str); 6] = [
    ("content-security-policy", POLICY),
    ("referrer-policy", "no-referrer"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
];

const NO_TOKEN: (StatusCode, &str) =
    (StatusCode::FORBIDDEN, "Refused: the token is missing or wrong. Open the address that `ropewalk web` printed.\n");

struct Site {
    guard: Guard,
    arrive: mpsc::Sender<Visit>,
}

type Parameters = Query<HashMap<String, String>>;

pub(crate) async fn serve(
    listener: std::net::TcpListener,
    guard: Guard,
    arrive: mpsc::Sender<Visit>,
) -> io::Result<()> {
    listener.set_nonblocking(true)?;
    let listener = tokio::net::TcpListener::from_std(listener)?.tap_io(|stream| drop(stream.set_nodelay(true)));
    let site = Arc::new(Site { guard, arrive });
    let routes = Router::new()
        .route("/", get(page))
        .route("/ws", get(async |site, parameters, upgrade| socket(Protocol::Nvim, site, parameters, upgrade)))
        .route("/xi", get(async |site, parameters, upgrade| socket(Protocol::Xi, site, parameters, upgrade)))
        .fallback(get(asset));
    axum::serve(listener, routes.layer(middleware::from_fn_with_state(site.clone(), protect)).with_state(site)).await
}

async fn protect(State(site): State<Arc<Site>>, request: Request, next: Next) -> Response {
    let mut response = match site.guard.check(request.headers()) {
        Ok(()) => next.run(request).await,
        Err(refusal) => (StatusCode::FORBIDDEN, refusal).into_response(),
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

async fn page(State(site): State<Arc<Site>>, Query(parameters): Parameters) -> Response {
    match parameters.get("token") {
        Some(token) if site.guard.is_token(token) => Html(assets::PAGE).into_response(),
        Some(ticket) if site.guard.spends_ticket(ticket) => Redirect::to(&site.guard.url()).into_response(),
        _ => NO_TOKEN.into_response(),
    }
}

/// These are the same for every user, and so need no token.
async fn asset(uri: Uri) -> Response {
    match assets::find(uri.path()) {
        Some((kind, text)) => ([(CONTENT_TYPE, kind)], text).into_response(),
        None => (StatusCode::NOT_FOUND, "There is no such page.\n").into_response(),
    }
}

fn socket(
    protocol: Protocol,
    State(site): State<Arc<Site>>,
    Query(parameters): Parameters,
    upgrade: Result<WebSocketUpgrade, WebSocketUpgradeRejection>,
) -> Response {
    if !parameters.get("token").is_some_and(|token| site.guard.is_token(token)) {
        return NO_TOKEN.into_response();
    }
    match (upgrade, ConnectOptions::read(protocol, &parameters)) {
        (Err(rejection), _) => rejection.into_response(),
        (_, Err(problem)) => (StatusCode::BAD_REQUEST, problem).into_response(),
        (Ok(upgrade), Ok(options)) => upgrade
            .max_frame_size(LARGEST_FRAME)
            .max_message_size(LARGEST_FRAME)
            .on_upgrade(async move |socket| drop(site.arrive.send(Visit { socket, options }).await)),
    }
}

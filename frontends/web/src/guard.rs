//! Who is let in. The socket can run commands as the user, and any site that the user visits can aim at it.

use std::io;
use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, Ordering};

use axum::http::HeaderMap;
use axum::http::header::{HOST, ORIGIN};
use subtle::ConstantTimeEq;

pub(crate) struct Guard {
    address: SocketAddr,
    token: String,
    ticket: String,
    is_ticket_spent: AtomicBool,
}

fn secret() -> io::Result<String> {
    let mut bytes = [0; 24];
    getrandom::fill(&mut bytes).map_err(|cause| io::Error::other(format!("cannot make a token: {cause}")))?;
    Ok(bytes.iter().map(|byte| format!("{byte:02x}")).collect())
}

fn is_same(secret: &str, offered: &str) -> bool {
    secret.as_bytes().ct_eq(offered.as_bytes()).into()
}

impl Guard {
    pub(crate) fn new(address: SocketAddr) -> io::Result<Self> {
        Ok(Self { address, token: secret()?, ticket: secret()?, is_ticket_spent: AtomicBool::new(false) })
    }

    pub(crate) fn url(&self) -> String {
        format!("http://{}/?token={}", self.address, self.token)
    }

    pub(crate) fn single_use_url(&self) -> String {
        format!("http://{}/?token={}", self.address, self.ticket)
    }

    pub(crate) fn is_token(&self, offered: &str) -> bool {
        is_same(&self.token, offered)
    }

    pub(crate) fn spends_ticket(&self, offered: &str) -> bool {
        is_same(&self.ticket, offered) && !self.is_ticket_spent.swap(true, Ordering::Relaxed)
    }

    /// Any other name may be a stranger's that has been pointed at this address.
    fn is_own(&self, host: &str) -> bool {
        let (port, own) = (format!(":{}", self.address.port()), self.address.to_string());
        let name = host.strip_suffix(&port).or((self.address.port() == 80).then_some(host));
        name == own.strip_suffix(&port)
            || self.address.ip().is_loopback() && name.is_some_and(|name| name.eq_ignore_ascii_case("localhost"))
    }

    /// A browser always sends `Origin` with a WebSocket, so only other programs can leave it out.
    pub(crate) fn check(&self, headers: &HeaderMap) -> Result<(), &'static str> {
        let all_name_us = |header, scheme: &str| {
            let mut values = headers.get_all(header).into_iter();
            values.all(|value| {
                value.to_str().ok().and_then(|it| it.strip_prefix(scheme)).is_some_and(|it| self.is_own(it))
            })
        };
        if !headers.contains_key(HOST) || !all_name_us(HOST, "") {
            Err("Refused: the Host header names another server.\n")
        } else if !all_name_us(ORIGIN, "http://") {
            Err("Refused: the request comes from another Origin.\n")
        } else {
            Ok(())
        }
    }
}

//! Which addresses nobody else on the network can pose as.

use std::net::IpAddr;

pub fn is_loopback(url: &url::Url) -> bool {
    url.host_str().is_some_and(|host| {
        host == "localhost"
            || host.trim_matches(['[', ']']).parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
    })
}

/// Whether nobody on the network can answer in place of `url`.
pub fn is_protected(url: &str) -> bool {
    url::Url::parse(url).is_ok_and(|url| url.scheme() == "https" || (url.scheme() == "http" && is_loopback(&url)))
}

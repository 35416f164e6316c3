//! Accepts connections, and ends those that stall.

use std::pin::pin;
use std::time::Duration;

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::watch;
use tokio::task::JoinSet;

use super::settings::client_patience;

/// For the head of a request, and so also between two on one connection.
const HEADER_TIMEOUT: Duration = Duration::from_secs(25);
/// After a failure to accept, which is nearly always a lack of file descriptors.
const ACCEPT_REST: Duration = Duration::from_millis(100);

/// Once `stopping` turns true, it lets the requests that have begun come to their end.
pub async fn listen(listener: TcpListener, router: Router, mut stopping: watch::Receiver<bool>) {
    let (mut connections, for_connections) = (JoinSet::new(), stopping.clone());
    loop {
        let accepted = tokio::select! {
            accepted = listener.accept() => accepted,
            Some(_) = connections.join_next() => continue,
            _ = stopping.wait_for(|is_stopping| *is_stopping) => break,
        };
        match accepted {
            Ok((stream, _)) => _ = connections.spawn(converse(stream, router.clone(), for_connections.clone())),
            Err(error) => {
                tracing::warn!(%error, "a connection could not be accepted");
                tokio::time::sleep(ACCEPT_REST).await;
            }
        }
    }
    drop(listener);
    while connections.join_next().await.is_some() {}
}

async fn converse(stream: TcpStream, router: Router, mut stopping: watch::Receiver<bool>) {
    _ = stream.set_nodelay(true);
    // Else a client that reads nothing would keep its connection, and what is buffered for it, for good.
    #[cfg(target_os = "linux")]
    let _ = socket2::SockRef::from(&stream).set_tcp_user_timeout(Some(client_patience()));
    let mut settings = http1::Builder::new();
    settings.timer(TokioTimer::new()).header_read_timeout(HEADER_TIMEOUT.min(client_patience()));
    let mut connection = pin!(settings.serve_connection(TokioIo::new(stream), TowerToHyperService::new(router)));
    tokio::select! {
        _ = &mut connection => return,
        _ = stopping.wait_for(|is_stopping| *is_stopping) => {}
    }
    connection.as_mut().graceful_shutdown();
    _ = connection.await;
}

//! `tenon serve`.

use std::io::IsTerminal;
use std::process::ExitCode;
use std::time::Duration;

use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tracing_subscriber::EnvFilter;

use super::database::{Database, parse_url};
use super::{Failure, print};
use crate::api::{self, AccessSettings, App, Limits};
use crate::service::demo;
use crate::store::{Address, Store};

/// How long requests and imports may go on after a signal to stop.
const DRAIN_TIME: Duration = Duration::from_secs(60);
const MIN_SECRET_LENGTH: usize = 16;

/// Serve the API and the web page
#[derive(Clone, clap::Args)]
pub struct Arguments {
    /// The address and port to listen on
    #[arg(long, env = "TENON_LISTEN", default_value = "127.0.0.1:8044")]
    listen: String,
    #[command(flatten)]
    database: Database,
    /// Send questions to this streaming replica
    #[arg(long, env = "DATABASE_READ_URL", hide_env_values = true, value_name = "URL")]
    database_read_url: Option<String>,
    /// The most connections to each database
    #[arg(long, env = "TENON_CONNECTIONS", value_name = "N", default_value_t = 24, value_parser = clap::value_parser!(u32).range(4..))]
    connections: u32,
    /// Load a sample product, once
    #[arg(long)]
    demo: bool,
    /// Demand a releaser for whatever alters a released answer
    #[arg(long, env = "TENON_CHANGE_CONTROL")]
    change_control: bool,
    /// The log goes to standard error
    #[arg(long, env = "TENON_LOG_FORMAT", value_name = "FORMAT", default_value = "text", value_parser = ["text", "json"])]
    log_format: String,
    #[command(flatten)]
    access: AccessSettings,
    #[command(flatten)]
    limits: Limits,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let filter = EnvFilter::try_from_env("TENON_LOG").unwrap_or_else(|_| EnvFilter::new("info,sqlx=warn"));
    let log = tracing_subscriber::fmt().with_env_filter(filter).with_writer(std::io::stderr).with_target(false);
    match arguments.log_format.as_str() {
        "json" => log.json().flatten_event(true).with_span_list(false).init(),
        _ => log.with_ansi(std::io::stderr().is_terminal()).init(),
    }
    arguments.limits.apply_to_process();

    let (address, mut local) = arguments.database.start()?;
    let runtime = tokio::runtime::Runtime::new()?;
    let server = runtime.spawn(serve(arguments.clone(), address));
    while let Some(local) = local.as_mut().filter(|_| !server.is_finished()) {
        if let Err(error) = local.revive() {
            tracing::error!(%error);
            std::thread::sleep(Duration::from_secs(5));
        }
        std::thread::sleep(Duration::from_millis(100));
    }
    let outcome = runtime.block_on(server);
    runtime.shutdown_background();
    drop(local);
    outcome?.map(|()| ExitCode::SUCCESS)
}

async fn serve(arguments: Arguments, address: Address) -> Result<(), Failure> {
    let replica = parse_url("DATABASE_READ_URL", arguments.database_read_url.as_deref())?;
    let store = Store::open(&address, replica.as_ref(), arguments.connections)
        .await
        .map_err(|error| format!("cannot open the database: {error}"))?
        .with_change_control(arguments.change_control);
    let is_closed = close(&store).await? || arguments.access.oidc_issuer.is_some();
    let cannot_listen = |error| format!("cannot listen on {}: {error}", arguments.listen);
    let addresses: Vec<_> = tokio::net::lookup_host(&arguments.listen).await.map_err(cannot_listen)?.collect();
    if !is_closed && addresses.iter().any(|address| !address.ip().is_loopback()) {
        return Err(format!(
            "anyone who reaches {} could change the data. First run `tenon token create NAME --role admin`, \
             or set TENON_ADMIN_TOKEN or --oidc-issuer; or listen on 127.0.0.1",
            arguments.listen
        )
        .into());
    }

    if !is_closed {
        tracing::warn!(
            "the server has no token, so every caller is an admin. Create one before you put a proxy in front"
        );
    }
    tokio::spawn(store.clone().watch_commit_lock(Duration::from_secs(arguments.limits.stall_timeout.into())));

    let (stop_streams, mut stopping) = tokio::sync::watch::channel(false);
    let app = App::new(store, &arguments.access, arguments.limits.clone(), stopping.clone());
    if arguments.demo
        && let Err(problem) = demo::load(&app.graphs).await
    {
        tracing::warn!("the demo was not loaded: {}", problem.0.detail);
    }
    tokio::spawn(app.graphs.clone().preload());
    let listener = TcpListener::bind(&addresses[..]).await.map_err(cannot_listen)?;
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    print(&format!("Tenon is listening on http://{}\n", listener.local_addr()?))?;
    tokio::spawn(async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
        stop_streams.send_replace(true);
    });
    let drained = async {
        api::listen(listener, api::router(app.clone()), app.stopping.clone()).await;
        app.import_turns.all_ended().await;
        Ok::<_, Failure>(())
    };
    let overdue = async {
        _ = stopping.wait_for(|is_stopping| *is_stopping).await;
        tokio::time::sleep(DRAIN_TIME).await;
        tracing::warn!("some work did not end in time, and is rolled back");
        Ok(())
    };
    tokio::select! {
        outcome = drained => outcome,
        outcome = overdue => outcome,
    }
}

/// Stores the deployment's token, if it has one. Gives whether the database has any.
async fn close(store: &Store) -> Result<bool, Failure> {
    // Never a flag, which other users could read.
    if let Some(secret) = std::env::var("TENON_ADMIN_TOKEN").ok().filter(|secret| !secret.is_empty()) {
        if secret.trim().len() < MIN_SECRET_LENGTH {
            return Err(format!(
                "TENON_ADMIN_TOKEN needs {MIN_SECRET_LENGTH} characters or more; try `openssl rand -hex 32`"
            )
            .into());
        }
        store.deploy_token(secret.trim()).await?;
    }
    Ok(store.admit(None).await?.is_closed)
}

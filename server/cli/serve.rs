//! `tenon serve`.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::process::ExitCode;

use axum::serve::ListenerExt;
use tokio::net::TcpListener;
use tokio::signal::unix::{SignalKind, signal};
use tracing_subscriber::EnvFilter;

use super::{Failure, print};
use crate::api::{self, App};
use crate::store::{Address, LocalPostgres, Store};

/// Serve the API and the web page
#[derive(clap::Args)]
pub struct Arguments {
    /// The address and port to listen on
    #[arg(long, env = "TENON_LISTEN", default_value = "127.0.0.1:8044")]
    listen: String,
    /// Where Tenon's own PostgreSQL keeps its data [default: ~/.local/share/tenon, or /var/lib/tenon for root]
    #[arg(long, env = "TENON_DATA_DIR", value_name = "DIR")]
    data_dir: Option<PathBuf>,
    /// Use this PostgreSQL database in place of running one
    #[arg(long, env = "DATABASE_URL", hide_env_values = true, value_name = "URL")]
    database_url: Option<String>,
    /// Load a sample product, once
    #[arg(long)]
    demo: bool,
}

pub fn run(arguments: &Arguments) -> Result<ExitCode, Failure> {
    let filter = EnvFilter::try_from_env("TENON_LOG").unwrap_or_else(|_| EnvFilter::new("info,sqlx=warn"));
    tracing_subscriber::fmt()
        .with_env_filter(filter)
        .with_writer(std::io::stderr)
        .with_ansi(std::io::stderr().is_terminal())
        .init();
    let (address, local) = match arguments.database_url.as_deref().filter(|url| !url.is_empty()) {
        Some(url) => {
            (Address::parse(url).map_err(|error| format!("DATABASE_URL is not a PostgreSQL URL: {error}"))?, None)
        }
        None => {
            let folder = arguments.data_dir.clone().unwrap_or_else(LocalPostgres::default_folder);
            let local = LocalPostgres::start(&folder)?;
            tracing::info!("the data is in {}", folder.display());
            (local.address(), Some(local))
        }
    };
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(serve(arguments, &address));
    runtime.shutdown_background();
    drop(local);
    outcome.map(|()| ExitCode::SUCCESS)
}

async fn serve(arguments: &Arguments, address: &Address) -> Result<(), Failure> {
    let store = Store::open(address).await.map_err(|error| format!("cannot open the database: {error}"))?;
    let (stop_streams, stopping) = tokio::sync::watch::channel(false);
    let app = App::new(store, stopping);
    if arguments.demo
        && let Err(problem) = api::load_demo(&app).await
    {
        tracing::warn!("the demo was not loaded: {}", problem.0.detail);
    }
    let listener = TcpListener::bind(&arguments.listen)
        .await
        .map_err(|error| format!("cannot listen on {}: {error}", arguments.listen))?;
    let (mut terminate, mut interrupt) = (signal(SignalKind::terminate())?, signal(SignalKind::interrupt())?);
    print(&format!("Tenon is listening on http://{}\n", listener.local_addr()?))?;
    let stop = async move {
        tokio::select! {
            _ = terminate.recv() => {}
            _ = interrupt.recv() => {}
        }
        stop_streams.send_replace(true);
    };
    let listener = listener.tap_io(|connection| _ = connection.set_nodelay(true));
    Ok(axum::serve(listener, api::router(app)).with_graceful_shutdown(stop).await?)
}

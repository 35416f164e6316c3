//! Outgoing HTTP, for the command line and for the keys of an identity provider.

use std::sync::Arc;

use ureq::config::ConfigBuilder;
use ureq::tls::{Certificate, RootCerts, TlsConfig};
use ureq::typestate::AgentScope;

/// For requests to `url`. It trusts what the system trusts, as a company's own authority is installed there.
pub fn config(url: &str) -> ConfigBuilder<AgentScope> {
    let config = ureq::Agent::config_builder();
    if url.starts_with("http://") {
        // Plain HTTP is for a server close by, and a proxy would read the token.
        return config.proxy(None).tls_config(tls(&[]));
    }
    config.tls_config(tls(&rustls_native_certs::load_native_certs().certs))
}

#[expect(deprecated, reason = "ring lacks post-quantum key exchange, but is what sqlx uses here, and builds quickly")]
fn tls(roots: &[rustls::pki_types::CertificateDer<'_>]) -> TlsConfig {
    TlsConfig::builder()
        .root_certs(RootCerts::from(roots.iter().map(|root| Certificate::from_der(root).to_owned())))
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()))
        .build()
}

//! Connects to a NATS server, reading credentials in the same way as the `nats` command.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use async_nats::{Client, ConnectErrorKind, ConnectOptions, ServerAddr};

const SECRET_FILES: [&str; 3] = ["NATS_CREDS", "NATS_NKEY", "NATS_KEY"];

/// The files that hold this process's credentials.
pub fn secret_files() -> Vec<PathBuf> {
    SECRET_FILES.into_iter().filter_map(file).flat_map(std::fs::canonicalize).collect()
}

fn variable(name: &str) -> Option<String> {
    std::env::var(name).ok().filter(|value| !value.is_empty())
}

fn file(name: &str) -> Option<PathBuf> {
    std::env::var_os(name).filter(|value| !value.is_empty()).map(Into::into)
}

/// Returns the client, and the server's address without credentials.
/// Errors never include `urls`, which may contain a password.
pub async fn connect(urls: &str) -> Result<(Client, String)> {
    let servers: Result<Vec<ServerAddr>, _> =
        urls.split(',').map(|url| url.trim().parse()).collect();
    let servers = servers.map_err(|_| anyhow!("--nats is not a server's URL; write it like nats://127.0.0.1:4222, and percent-encode any password in it"))?;
    let address = format!("{}:{}", servers[0].host(), servers[0].port());
    let options = options(&servers[0])
        .await?
        .name("judge")
        .connection_timeout(Duration::from_secs(5))
        .ping_interval(Duration::from_secs(10));
    let options = options.reconnect_delay_callback(|attempts| {
        Duration::from_millis(100 * attempts.saturating_sub(1).min(10) as u64)
    });
    match options.connect(servers).await {
        Ok(client) => Ok((client, address)),
        Err(error) => {
            let advice = match error.kind() {
                ConnectErrorKind::Authentication | ConnectErrorKind::AuthorizationViolation => {
                    "set NATS_USER and NATS_PASSWORD, NATS_TOKEN, NATS_NKEY or NATS_CREDS"
                }
                _ if format!("{error:?}").to_lowercase().contains("certificate") => {
                    "set NATS_CA, and NATS_CERT and NATS_KEY if it asks for them"
                }
                _ => "check the address, and start it with `nats-server -js`",
            };
            bail!("cannot connect to the NATS server at {address}: {error}; {advice}")
        }
    }
}

async fn options(server: &ServerAddr) -> Result<ConnectOptions> {
    let decoded =
        |part: &str| percent_encoding::percent_decode_str(part).decode_utf8_lossy().into_owned();
    let (in_url, password) = (server.username().map(decoded), server.password().map(decoded));
    let user = in_url.clone().or(variable("NATS_USER"));
    let mut options = match (user.clone(), password.or(variable("NATS_PASSWORD"))) {
        (Some(user), Some(password)) => ConnectOptions::with_user_and_password(user, password),
        // The `nats` command also takes a user name with no password for a token.
        _ => in_url
            .or(variable("NATS_TOKEN"))
            .or(user)
            .map_or_else(ConnectOptions::new, ConnectOptions::with_token),
    };
    let unusable = |name: &str| format!("cannot use the file that {name} names");
    if let Some(path) = file("NATS_CREDS") {
        options = options.credentials_file(path).await.with_context(|| unusable("NATS_CREDS"))?;
    }
    if let Some(path) = file("NATS_NKEY") {
        options = options.nkey(
            std::fs::read_to_string(path).with_context(|| unusable("NATS_NKEY"))?.trim().into(),
        );
    }
    if let Some(path) = file("NATS_CA") {
        options = options.add_root_certificates(path).require_tls(true);
    }
    match (file("NATS_CERT"), file("NATS_KEY")) {
        (Some(certificate), Some(key)) => {
            Ok(options.add_client_certificate(certificate, key).require_tls(true))
        }
        (None, None) => Ok(options),
        _ => bail!("only one of NATS_CERT and NATS_KEY is set; set both"),
    }
}

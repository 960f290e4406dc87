//! A loopback HTTP server that accepts POSTs from a browser extension, but not from web pages.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::os::fd::AsFd;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use parking_lot::Mutex;
use rustix::event::{PollFd, PollFlags, poll};

use crate::base::cancel::Cancel;
use crate::base::units::{KIB, MIB, show_size};

/// The extension posts to each of these ports by default.
const PORTS: [u16; 7] = [27121, 10043, 10045, 1327, 4244, 6174, 10042];
const LARGEST_HEAD: u64 = 16 * KIB;
const LARGEST_BODY: u64 = 16 * MIB;
const MOST_CONNECTIONS: usize = 64;
const READ_TIMEOUT: Duration = Duration::from_secs(5);

/// The HTTP status and the reason that are sent back when a request is refused.
pub struct Refusal {
    status: &'static str,
    pub reason: String,
}

fn refusal(status: &'static str, reason: impl ToString) -> Refusal {
    Refusal { status, reason: reason.to_string() }
}

/// Listens on `port`, or else on the first free port among the extension's defaults.
pub fn bind(port: Option<u16>) -> Result<TcpListener> {
    let ports = port.map_or(PORTS.into(), |port| vec![port]);
    let addresses = Vec::from_iter(ports.iter().map(|&port| (Ipv4Addr::LOCALHOST, port).into()));
    TcpListener::bind::<&[_]>(&addresses).with_context(|| format!("cannot listen on port {}; choose another with --port, and add it in the extension's options", ports[0]))
}

/// Serves until cancelled. Calls `take` for one request at a time, with the request's body or the
/// reason that it was refused.
pub fn serve(
    listener: &TcpListener,
    cancel: &Cancel,
    take: impl FnMut(Result<Vec<u8>, &Refusal>) -> Result<()> + Send + 'static,
) -> Result<()> {
    let (take, connections) = (Arc::new(Mutex::new(take)), Arc::new(AtomicUsize::new(0)));
    listener.set_nonblocking(true)?;
    loop {
        let mut ready = [listener.as_fd(), cancel.as_fd()]
            .map(|source| PollFd::from_borrowed_fd(source, PollFlags::IN));
        rustix::io::retry_on_intr(|| poll(&mut ready, None))?;
        if let Err(interrupted) = cancel.check() {
            // Wait for `take` to return, so that a folder that is being written gets finished.
            drop(take.lock());
            return Err(interrupted.into());
        }
        if connections.load(Ordering::Relaxed) >= MOST_CONNECTIONS {
            std::thread::sleep(Duration::from_millis(10));
            continue;
        }
        let Ok((stream, _)) = listener.accept() else { continue };
        connections.fetch_add(1, Ordering::Relaxed);
        let (take, connections) = (Arc::clone(&take), Arc::clone(&connections));
        // Use a thread per connection, because a browser's idle connections must not block others.
        std::thread::Builder::new().spawn(move || {
            let take = |request: Result<_, &_>| take.lock()(request);
            let _ = answer(&stream, take);
            connections.fetch_sub(1, Ordering::Relaxed);
        })?;
    }
}

fn answer(
    mut stream: &TcpStream,
    take: impl Fn(Result<Vec<u8>, &Refusal>) -> Result<()>,
) -> Result<()> {
    stream.set_read_timeout(Some(READ_TIMEOUT))?;
    let mut reader = BufReader::new(stream);
    if reader.fill_buf()?.is_empty() {
        return Ok(());
    }
    let Refusal { status, reason } = match read_request(&mut reader) {
        Ok(body) => take(Ok(body)).map_or_else(
            |error| refusal("400 Bad Request", format!("{error:#}")),
            |()| refusal("200 OK", ""),
        ),
        Err(refusal) => take(Err(&refusal)).map(|()| refusal)?,
    };
    let headers = "Content-Type: text/plain; charset=utf-8\r\nX-Content-Type-Options: nosniff\r\nConnection: close";
    let head = format!("HTTP/1.1 {status}\r\n{headers}\r\nContent-Length: {}", reason.len());
    stream.write_all(format!("{head}\r\n\r\n{reason}").as_bytes())?;
    // Read the rest of the request. Closing with unread data could make the client lose the reply.
    stream.shutdown(Shutdown::Write)?;
    std::io::copy(&mut reader.take(8 * LARGEST_BODY), &mut std::io::sink())?;
    Ok(())
}

fn read_request(reader: &mut BufReader<&TcpStream>) -> Result<Vec<u8>, Refusal> {
    let malformed = |reason: &dyn ToString| refusal("400 Bad Request", reason.to_string());
    let (mut head, mut bounded) = (Vec::new(), reader.take(LARGEST_HEAD));
    while bounded.read_until(b'\n', &mut head).map_err(|error| malformed(&error))? > 2 {}
    let mut headers = [httparse::EMPTY_HEADER; 64];
    let mut request = httparse::Request::new(&mut headers);
    if !request.parse(&head).is_ok_and(|status| status.is_complete()) {
        return Err(malformed(&"it is not HTTP, or its headers are too long"));
    }
    let header = |name: &str| {
        let found = request.headers.iter().find(|header| header.name.eq_ignore_ascii_case(name));
        found.map(|header| String::from_utf8_lossy(header.value).trim().to_lowercase())
    };
    let is_extension = |origin: String| {
        origin.split_once("://").is_some_and(|(scheme, _)| scheme.ends_with("-extension"))
    };
    // Check the host too: a web page can point its own domain at this machine (DNS rebinding).
    let is_local = |host: String| matches!(host.split(':').next(), Some("localhost" | "127.0.0.1"));
    if !header("origin").is_none_or(is_extension) || !header("host").is_none_or(is_local) {
        return Err(refusal("403 Forbidden", "it comes from a web page"));
    }
    if request.method != Some("POST") {
        return Err(refusal("405 Method Not Allowed", "it is not a POST"));
    }
    // A web page cannot send this content type without asking permission first (CORS preflight).
    if !header("content-type").is_some_and(|kind| kind.starts_with("application/json")) {
        let reason = "its Content-Type is not application/json";
        return Err(refusal("415 Unsupported Media Type", reason));
    }
    let length: u64 = header("content-length")
        .and_then(|length| length.parse().ok())
        .ok_or(refusal("411 Length Required", "it has no Content-Length"))?;
    if length > LARGEST_BODY {
        let reason = format!("it is larger than {}", show_size(LARGEST_BODY));
        return Err(refusal("413 Content Too Large", reason));
    }
    if header("expect").is_some() {
        let _ = reader.get_mut().write_all(b"HTTP/1.1 100 Continue\r\n\r\n");
    }
    let mut body = vec![0; length as usize];
    reader.read_exact(&mut body).map_err(|_| malformed(&"its body ends too early"))?;
    Ok(body)
}

//! A blocking interface to NATS JetStream, and the only async code in the crate.
//!
//! This module carries bytes and does not know what a job contains. All grading runs share one work
//! queue of jobs. Each run has its own object store and its own queue of results. Status messages
//! ("news") go over plain NATS and may be lost.

mod connect;
mod delivery;
mod run;

use std::pin::{Pin, pin};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use anyhow::{Context as _, Result, anyhow, ensure};
use async_nats::Client;
use async_nats::connection::State;
use async_nats::jetstream::stream::{self, DiscardPolicy, RetentionPolicy};
use async_nats::jetstream::{self, Context};
use futures_util::StreamExt;
use tokio::runtime::Runtime;

pub use connect::secret_files;
pub use delivery::{Delivery, Inbox};
pub use run::Run;

const HEARTBEATS: &str = "judge.news";
const LONGEST_WAIT: Duration = Duration::from_secs(15);
/// The size of a queue of jobs or of results, where the account requires one.
const LARGEST_QUEUE: u64 = 128 << 20;
const OLDEST_SERVER: (u32, u32) = (2, 9);

/// A request to the server failed. The same request may succeed later.
#[derive(Debug, thiserror::Error)]
#[error("the NATS server at {address} {trouble}")]
pub struct ServerFault {
    address: String,
    trouble: String,
}

/// A connection to the NATS server.
pub struct Queue {
    /// The server's host and port, without credentials.
    pub address: String,
    client: Client,
    jetstream: Context,
    runtime: Runtime,
}

impl Queue {
    pub fn connect(urls: &str) -> Result<Self> {
        let runtime =
            tokio::runtime::Builder::new_multi_thread().worker_threads(1).enable_all().build()?;
        let (client, address) = runtime.block_on(connect::connect(urls))?;
        let version = client.server_info().version;
        let mut numbers = version.split('.').map(|number| number.parse().unwrap_or(0));
        ensure!(
            numbers.next().zip(numbers.next()) >= Some(OLDEST_SERVER),
            "the NATS server at {address} is version {version}; use 2.9 or later"
        );
        let jetstream = runtime.block_on(async { jetstream::new(client.clone()) });
        let queue = Self { address, client, jetstream, runtime };
        queue.jobs().context(
            "cannot use JetStream; start the server with -js, and allow this account to use it",
        )?;
        Ok(queue)
    }

    /// Opens the queue of jobs from all grading runs. All workers share this queue.
    pub fn inbox_of_jobs(&self) -> Result<Inbox<'_>> {
        Inbox::open(self, &self.jobs()?, "workers")
    }

    /// The most bytes that a job or a result may have. Leaves room for headers.
    pub fn largest_message(&self) -> usize {
        self.client.max_payload() / 2
    }

    pub fn tell(&self, heartbeats: Vec<u8>) {
        let _ = self.wait(self.client.publish(HEARTBEATS, heartbeats.into()));
    }

    pub fn heartbeats(&self) -> Result<Receiver<Vec<u8>>> {
        let (mut subscription, (sender, receiver)) =
            (self.wait(self.client.subscribe(HEARTBEATS))?, mpsc::sync_channel(10_000));
        self.runtime.spawn(async move {
            while let Some(message) = subscription.next().await {
                let _ = sender.try_send(message.payload.into());
            }
        });
        Ok(receiver)
    }

    fn jobs(&self) -> Result<stream::Stream> {
        self.work_queue("JUDGE_JOBS", "judge.jobs.*")
    }

    fn work_queue(&self, name: &str, subject: &str) -> Result<stream::Stream> {
        self.with_size_if_required(LARGEST_QUEUE, |max_bytes| {
            let config = stream::Config {
                name: name.into(),
                subjects: vec![subject.into()],
                retention: RetentionPolicy::WorkQueue,
                max_bytes,
                // A full queue must refuse a message, and not drop an older one.
                discard: DiscardPolicy::New,
                ..Default::default()
            };
            self.wait(self.jetstream.get_or_create_stream(config))
        })
    }

    /// Calls `create` with no limit on the size, and again with `size` if the account wants a limit.
    /// A limit reserves that much of the account's storage, so none is set unasked.
    fn with_size_if_required<T>(&self, size: u64, create: impl Fn(i64) -> Result<T>) -> Result<T> {
        match create(-1) {
            Err(error) if error.to_string().contains("max bytes") => create(size.cast_signed()),
            created => created,
        }
    }

    /// Blocks until `request` finishes or times out.
    /// Fails as soon as the connection is lost, because the reply is then lost too.
    fn wait<T, E: Into<anyhow::Error>>(
        &self,
        request: impl Future<Output = Result<T, E>>,
    ) -> Result<T> {
        let mut answer = Err(anyhow!("no answer"));
        self.finish(pin!(async { answer = request.await.map_err(Into::into) }))?;
        answer.map_err(|error| self.fault(format!("failed: {}", with_causes(&error))))
    }

    /// The part of `wait` that is not generic, and so is compiled only once.
    fn finish(&self, mut request: Pin<&mut dyn Future<Output = ()>>) -> Result<()> {
        const POLL: Duration = Duration::from_millis(100);
        let connections =
            || self.client.statistics().connects.load(std::sync::atomic::Ordering::Relaxed);
        let done = self.runtime.block_on(async {
            let connection = connections();
            for _ in 0..LONGEST_WAIT.div_duration_f64(POLL) as u32 {
                if self.client.connection_state() != State::Connected || connections() != connection
                {
                    return Err("cannot be reached");
                }
                if tokio::time::timeout(POLL, &mut request).await.is_ok() {
                    return Ok(());
                }
            }
            Err("does not answer")
        });
        done.map_err(|trouble| self.fault(trouble.into()))
    }

    fn fault(&self, trouble: String) -> anyhow::Error {
        anyhow!(ServerFault { address: self.address.clone(), trouble })
    }
}

/// The error's message, and those of its causes that the message does not already hold.
fn with_causes(error: &anyhow::Error) -> String {
    error.chain().skip(1).map(ToString::to_string).fold(error.to_string(), |text, cause| {
        if text.contains(&cause) { text } else { format!("{text}: {cause}") }
    })
}

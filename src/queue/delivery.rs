//! Receives messages from a work queue.
//!
//! A message is reserved for this process while its [`Delivery`] exists.
//! The server delivers the message again unless it is acknowledged.

use std::time::Duration;

use anyhow::{Result, anyhow};
use async_nats::jetstream::consumer::{PullConsumer, pull};
use async_nats::jetstream::{AckKind, Message, stream};
use futures_util::StreamExt;
use tokio::task::JoinHandle;

use super::Queue;

/// If a message's holder sends no heartbeat for this long, the server delivers the message again.
const ACK_WAIT: Duration = Duration::from_secs(8);
const HEARTBEAT: Duration = Duration::from_secs(2);
const PULL: Duration = Duration::from_millis(500);

/// The receiving end of a work queue.
pub struct Inbox<'q> {
    queue: &'q Queue,
    consumer: PullConsumer,
}

/// A received message. A background task sends heartbeats to keep the message reserved.
pub struct Delivery<'q> {
    queue: &'q Queue,
    message: Message,
    heartbeat: JoinHandle<()>,
}

impl<'q> Inbox<'q> {
    pub(super) fn open(queue: &'q Queue, stream: &stream::Stream, name: &str) -> Result<Self> {
        let config = pull::Config {
            durable_name: Some(name.into()),
            ack_wait: ACK_WAIT,
            max_ack_pending: -1,
            max_waiting: 1 << 16,
            ..Default::default()
        };
        Ok(Self { queue, consumer: queue.wait(stream.get_or_create_consumer(name, config))? })
    }

    /// Waits for the next message. Returns `None` if none arrives within half a second.
    pub fn next(&self) -> Result<Option<Delivery<'q>>> {
        let pulled = self.queue.wait(async {
            let mut batch = self.consumer.batch().max_messages(1).expires(PULL).messages().await?;
            batch.next().await.transpose().map_err(|error| anyhow!(error))
        })?;
        Ok(pulled.map(|message| {
            let held = message.clone();
            let heartbeat = self.queue.runtime.spawn(async move {
                loop {
                    tokio::time::sleep(HEARTBEAT).await;
                    let _ = held.ack_with(AckKind::Progress).await;
                }
            });
            Delivery { queue: self.queue, message, heartbeat }
        }))
    }
}

impl Delivery<'_> {
    pub fn bytes(&self) -> &[u8] {
        &self.message.payload
    }

    /// How many times the message has been delivered, including this time.
    pub fn count(&self) -> u32 {
        self.message.info().map_or(1, |info| info.delivered as u32)
    }

    pub fn acknowledge(self) -> Result<()> {
        self.queue.wait(async { self.message.double_ack().await.map_err(|error| anyhow!(error)) })
    }

    pub fn retry_soon(self) -> Result<()> {
        let later = AckKind::Nak(Some(Duration::from_millis(500)));
        self.queue
            .wait(async { self.message.ack_with(later).await.map_err(|error| anyhow!(error)) })
    }
}

impl Drop for Delivery<'_> {
    fn drop(&mut self) {
        self.heartbeat.abort();
    }
}

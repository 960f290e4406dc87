//! Manages the jobs, objects and results of one grading run on the server.

use std::fs::File;
use std::io::{Seek, Write};
use std::sync::{Arc, OnceLock};

use anyhow::{Result, anyhow, ensure};
use async_nats::jetstream::context::GetStreamErrorKind;
use async_nats::jetstream::object_store::{self, ObjectStore};
use futures_util::TryStreamExt;
use tokio::io::AsyncReadExt;

use super::{Inbox, Queue};
use crate::base::data::Data;
use crate::base::units::MIB;

const READER: &str = "grader";

/// A handle to one grading run's data on the server.
pub struct Run<'q> {
    queue: &'q Queue,
    name: String,
    objects: OnceLock<ObjectStore>,
}

impl<'q> Run<'q> {
    pub fn new(queue: &'q Queue, name: &str) -> Result<Self> {
        ensure!(
            !name.is_empty() && name.bytes().all(|byte| byte.is_ascii_alphanumeric()),
            "a run's name is not valid"
        );
        Ok(Self { queue, name: name.into(), objects: OnceLock::new() })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// Creates the run's object store and result queue if they are missing.
    /// Removes the jobs of an earlier attempt, but keeps that attempt's results.
    /// `size` is about how many bytes of objects the run will store.
    pub fn start(&self, size: u64) -> Result<Inbox<'q>> {
        let queue = self.queue;
        self.withdraw_jobs()?;
        if !self.has_stream(&format!("OBJ_{}", self.bucket()))? {
            // The margin is for large results, and for what changes before a run is resumed.
            queue.with_size_if_required(size + size / 4 + 128 * MIB, |max_bytes| {
                let bucket =
                    object_store::Config { bucket: self.bucket(), max_bytes, ..Default::default() };
                queue.wait(queue.jetstream.create_object_store(bucket))
            })?;
        }
        let results = queue.work_queue(&self.results(), &self.subject("results"))?;
        // Delete the old consumer, so that results held by a killed reader are
        // delivered again at once.
        let _ = queue.wait(results.delete_consumer(READER));
        Inbox::open(queue, &results, READER)
    }

    /// Removes the run's jobs, objects and results from the server.
    pub fn end(&self) -> Result<()> {
        self.withdraw_jobs()?;
        for stream in [self.results(), format!("OBJ_{}", self.bucket())] {
            if self.has_stream(&stream)? {
                self.queue.wait(self.queue.jetstream.delete_stream(stream))?;
            }
        }
        Ok(())
    }

    pub fn has_ended(&self) -> Result<bool> {
        Ok(!self.has_stream(&self.results())?)
    }

    /// Whether no job is waiting or running, and no result is unread.
    pub fn is_empty(&self) -> Result<bool> {
        let (queue, jobs) = (self.queue, self.queue.jobs()?);
        let own = queue.wait(async {
            jobs.info_with_subjects(self.subject("jobs")).await?.try_next().await
        })?;
        Ok(own.is_none()
            && queue.wait(queue.jetstream.get_stream(self.results()))?.cached_info().state.messages
                == 0)
    }

    pub fn add_job(&self, job: Vec<u8>) -> Result<()> {
        self.store("jobs", job)
    }

    pub fn add_result(&self, result: Vec<u8>) -> Result<()> {
        self.store("results", result)
    }

    /// Stores an object unless the server already has it.
    /// Returns its name: the hash of its content.
    pub fn put(&self, data: &Data) -> Result<String> {
        let (name, objects) = (data.digest()?.to_string(), self.objects()?);
        if self.queue.wait(objects.info(&name)).is_ok() {
            return Ok(name);
        }
        // No overall time-out is set here, because each chunk has its own.
        let chunk_size = Some(self.queue.largest_message().min(128 << 10));
        let about =
            object_store::ObjectMetadata { name: name.clone(), chunk_size, ..Default::default() };
        let put = self.queue.runtime.block_on(async {
            anyhow::Ok(match data {
                Data::Written(path) => {
                    objects.put(about, &mut tokio::fs::File::open(path).await?).await
                }
                _ => objects.put(about, &mut &*data.bytes()?).await,
            })
        })?;
        put.map(|_| name).map_err(|error| self.queue.fault(format!("failed: {error}")))
    }

    pub fn get(&self, name: &str) -> Result<Arc<[u8]>> {
        let mut bytes = Vec::new();
        self.copy(name, &mut bytes)?;
        Ok(bytes.into())
    }

    pub fn get_into(&self, name: &str, mut file: &File) -> Result<()> {
        file.set_len(0)?;
        file.rewind()?;
        self.copy(name, file)
    }

    fn copy(&self, name: &str, mut sink: impl Write) -> Result<()> {
        let mut object = self.queue.wait(self.objects()?.get(name))?;
        let (mut hasher, mut buffer) = (blake3::Hasher::new(), vec![0; 1 << 17]);
        while let count @ 1.. = self.queue.wait(object.read(&mut buffer))? {
            hasher.update(&buffer[..count]);
            sink.write_all(&buffer[..count])?;
        }
        ensure!(hasher.finalize().to_string() == name, "an object on the server is damaged");
        Ok(())
    }

    fn objects(&self) -> Result<&ObjectStore> {
        if let Some(objects) = self.objects.get() {
            return Ok(objects);
        }
        let objects = self.queue.wait(self.queue.jetstream.get_object_store(self.bucket()))?;
        Ok(self.objects.get_or_init(|| objects))
    }

    /// Publishes a message, and returns once the server has stored it on disk.
    fn store(&self, kind: &str, bytes: Vec<u8>) -> Result<()> {
        self.queue
            .wait(async {
                self.queue.jetstream.publish(self.subject(kind), bytes.into()).await?.await
            })
            .map(drop)
    }

    fn withdraw_jobs(&self) -> Result<()> {
        let jobs = self.queue.jobs()?;
        self.queue.wait(async { jobs.purge().filter(self.subject("jobs")).await }).map(drop)
    }

    fn has_stream(&self, name: &str) -> Result<bool> {
        self.queue.wait(async {
            match self.queue.jetstream.get_stream(name).await {
                Ok(_) => Ok(true),
                Err(error) if matches!(error.kind(), GetStreamErrorKind::JetStream(cause) if cause.code() == 404) => Ok(false),
                Err(error) => Err(anyhow!(error)),
            }
        })
    }

    fn subject(&self, kind: &str) -> String {
        format!("judge.{kind}.{}", self.name)
    }

    fn results(&self) -> String {
        format!("JUDGE_RESULTS_{}", self.name)
    }

    fn bucket(&self) -> String {
        format!("JUDGE_{}", self.name)
    }
}

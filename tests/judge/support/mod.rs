//! What the tests share: a folder to work in, sample programs and a NATS server.

pub mod background;
pub mod course;
pub mod programs;
pub mod server;
pub mod test_dir;

//! The ways to log in to a NATS server, and servers with limits of their own.

use data_encoding::BASE64URL_NOPAD;
use nkeys::KeyPair;
use serde_json::{Value, json};

use crate::support::course::{GROUPS, course};
use crate::support::programs::sum_in_c;
use crate::support::server::Server;
use crate::support::test_dir::TestDir;

/// Grades one student on a server with `config`, which must turn away whoever lacks `variables`.
fn grades(dir: TestDir, config: &str, variables: &[(&str, &str)]) {
    dir.write("../nats.conf", config).hand_in("ann.c", sum_in_c());
    let Some(server) = Server::start(&dir, &["-js", "-c", "../nats.conf"]) else { return };
    dir.grade(&["--nats", &server.address]).exits(2).says("NATS_TOKEN, NATS_NKEY or NATS_CREDS");
    let dir = variables.iter().fold(dir, |dir, (name, value)| dir.with_env(name, value));
    let _worker = server.worker(&dir, "a");
    assert_eq!(dir.grade(&["--nats", &server.address]).exits(0).marks(), ["ann=100"]);
}

#[test]
fn a_token_is_not_hidden_by_a_user_name_and_messages_may_be_small() {
    let dir = course();
    let noise = (0..8000_u32).map(|number| blake3::hash(&number.to_le_bytes()).to_string());
    dir.write("tests/small/1.in", format!("1 10\n{}", noise.collect::<String>()));
    let config = "max_payload: 65536\nauthorization { token: sesame }";
    grades(dir, config, &[("NATS_USER", "teacher"), ("NATS_TOKEN", "sesame")]);
}

#[test]
fn an_nkey_logs_in_to_an_account_that_requires_sizes() {
    let (dir, user) = (course(), KeyPair::new_user());
    dir.manifest(&format!("{GROUPS}[build]\ndata = ['words.txt']")).write("words.txt", "a");
    dir.write("../user.nk", user.seed().unwrap() + "\n");
    let limits = "jetstream { max_file: 2G, max_bytes_required: true }";
    let config =
        format!("accounts {{ A {{ {limits}, users: [{{ nkey: {} }}] }} }}", user.public_key());
    grades(dir, &config, &[("NATS_NKEY", "../user.nk")]);
}

/// A NATS JWT in which `issuer` says `claims` about `subject`.
fn jwt(issuer: &KeyPair, subject: &KeyPair, mut claims: Value) -> String {
    let encoded = |value: Value| BASE64URL_NOPAD.encode(value.to_string().as_bytes());
    claims["version"] = 2.into();
    let body =
        json!({"iat": 1, "iss": issuer.public_key(), "sub": subject.public_key(), "nats": claims});
    let signed =
        format!("{}.{}", encoded(json!({"typ": "JWT", "alg": "ed25519-nkey"})), encoded(body));
    format!("{signed}.{}", BASE64URL_NOPAD.encode(&issuer.sign(signed.as_bytes()).unwrap()))
}

#[test]
fn a_credentials_file_logs_in() {
    let (operator, user) = (KeyPair::new_operator(), KeyPair::new_user());
    let (system, school) = (KeyPair::new_account(), KeyPair::new_account());
    let limits = json!({"subs": -1, "data": -1, "payload": -1, "conn": -1, "imports": -1, "exports": -1,
        "wildcards": true, "disk_storage": -1, "mem_storage": -1, "streams": -1, "consumer": -1});
    let config = format!(
        "operator: {:?}\nsystem_account: {1}\nresolver: MEMORY\nresolver_preload {{\n{1}: {2:?}\n{3}: {4:?}\n}}",
        jwt(&operator, &operator, json!({"type": "operator"})),
        system.public_key(),
        jwt(&operator, &system, json!({"type": "account"})),
        school.public_key(),
        jwt(&operator, &school, json!({"type": "account", "limits": limits})),
    );
    let token = jwt(&school, &user, json!({"type": "user", "subs": -1, "data": -1, "payload": -1}));
    let block = |name, text| format!("-----BEGIN {name}-----\n{text}\n------END {name}------\n\n");
    let dir = course();
    dir.write(
        "../user.creds",
        block("NATS USER JWT", token) + &block("USER NKEY SEED", user.seed().unwrap()),
    );
    grades(dir, &config, &[("NATS_CREDS", "../user.creds")]);
}

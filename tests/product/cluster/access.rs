//! Credentials, TLS, and brokers that cannot be used.

use std::process::Command;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use nkeys::KeyPair;
use serde_json::{Value, json};

use super::{Broker, Run, rally};
use crate::support::{Folder, Outcome, assert_has};

const JETSTREAM: &str = "jetstream { store_dir: store }";
const SECRET: &str = "hunter2";

/// Runs a lone node. `access` stands for the `nats://` of the URL.
fn attempt(broker: &Broker, access: &str, variables: &[(&str, &str)]) -> Outcome {
    let folder = rally(2);
    let run = Run { url: broker.url().replace("nats://", access), ..Run::new(&folder, broker, 1, "rally.mas2j") };
    let mut command = run.command(1, "--trace trace.jsonl -v --node-timeout 2");
    let outcome = run.spawn(1, command.envs(variables.iter().copied())).finish();
    assert!(!format!("{outcome:?}{}", folder.read("trace.jsonl")).contains(SECRET));
    outcome
}

#[track_caller]
fn assert_admitted(outcome: Outcome) {
    assert_eq!((outcome.status, &*outcome.output), (Some(0), "[bob] 1\n[ann] 2\n"), "{}", outcome.errors);
}

#[track_caller]
fn assert_refused(outcome: Outcome, reason: &str) {
    assert_has(&outcome.errors, reason);
    assert_eq!((outcome.status, &*outcome.output), (Some(1), ""));
}

#[test]
fn a_user_and_a_password() {
    let broker = Broker::with(&format!("{JETSTREAM}, authorization {{ user: ann, password: \"{SECRET}@/\" }}"));
    assert_admitted(attempt(&broker, &format!("nats://ann:{SECRET}%40%2F@"), &[]));
    assert_admitted(attempt(&broker, "", &[("NATS_USER", "ann"), ("NATS_PASSWORD", &format!("{SECRET}@/"))]));
    assert_refused(attempt(&broker, &format!("nats://ann:{SECRET}@"), &[]), "authorization violation");
    assert_refused(attempt(&broker, "", &[]), "NATS_PASSWORD");
}

#[test]
fn a_user_who_lacks_the_subjects_is_told_which_it_needs() {
    let user = |name, subjects| format!("{{ user: {name}, password: p, permissions {{ publish: [{subjects}] }} }}");
    let users = [user("ann", r#""conatus.>", "$JS.API.>", "_INBOX.>""#), user("bob", r#""$JS.API.>""#)].join(", ");
    let broker = Broker::with(&format!("{JETSTREAM}, authorization {{ users: [{users}] }}"));
    assert_admitted(attempt(&broker, "nats://ann:p@", &[]));
    assert_refused(attempt(&broker, "nats://bob:p@", &[]), "the user needs the subjects `conatus.>`");
}

#[test]
fn a_token() {
    let broker = Broker::with(&format!("{JETSTREAM}, authorization {{ token: {SECRET} }}"));
    assert_admitted(attempt(&broker, &format!("nats://{SECRET}@"), &[]));
    assert_admitted(attempt(&broker, "", &[("NATS_TOKEN", SECRET)]));
    assert_refused(attempt(&broker, &format!("nats://{SECRET}0@"), &[]), "authorization violation");
}

#[test]
fn a_key() {
    // The pair whose private half is 32 zero bytes.
    let (seed, public) = (
        "SUAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAEQ",
        "UA5WUJ54Z23KILLCUOUNAKTPBVZWKMQVO4O6EQ5GHLAERIMLLHNCTYM5",
    );
    let broker = Broker::with(&format!("{JETSTREAM}, authorization {{ users: [{{ nkey: {public} }}] }}"));
    let folder = Folder::with(&[("user.nk", &format!("\u{feff}{seed} \r\n")), ("broken", SECRET)]);
    let path = |name| folder.path(name).display().to_string();
    assert_admitted(attempt(&broker, "", &[("NATS_NKEY", &path("user.nk"))]));
    for name in ["NATS_NKEY", "NATS_CREDS"] {
        assert_refused(attempt(&broker, "", &[(name, &path("broken"))]), &format!("the file that {name} names"));
    }
}

#[test]
fn a_credentials_file() {
    let (operator, user) = (KeyPair::new_operator(), KeyPair::new_user());
    let [system, account] = [(); 2].map(|()| KeyPair::new_account());
    let unlimited = json!({ "subs": -1, "conn": -1, "data": -1, "payload": -1 });
    let mut stored = unlimited.clone();
    ["mem_storage", "disk_storage", "streams", "consumer"].into_iter().for_each(|key| stored[key] = json!(-1));
    let preload = |it: &KeyPair, limits: &Value| {
        format!("{}: {:?}", it.public_key(), token(&operator, it, "account", json!({ "limits": limits })))
    };
    let broker = Broker::with(&format!(
        "{JETSTREAM}, operator: {:?}, system_account: {}, resolver: MEMORY, resolver_preload {{ {}, {} }}",
        token(&operator, &operator, "operator", json!({})),
        system.public_key(),
        preload(&system, &unlimited),
        preload(&account, &stored),
    ));
    let attempt_with = |signer: &KeyPair| {
        let (token, seed) = (token(&account, &user, "user", unlimited.clone()), signer.seed().unwrap());
        let part = |name, text| format!("-----BEGIN {name}-----\r\n{text} \r\n------END {name}------");
        let text = format!("{}\r\n\r\n{}", part("NATS USER JWT", &token), part("USER NKEY SEED", &seed));
        let folder = Folder::with(&[("user.creds", &text)]);
        let outcome = attempt(&broker, "", &[("NATS_CREDS", folder.path("user.creds").to_str().unwrap())]);
        assert!(!outcome.errors.contains(&seed) && !outcome.errors.contains(&token));
        outcome
    };
    assert_admitted(attempt_with(&user));
    assert_refused(attempt_with(&KeyPair::new_user()), "authorization violation");
}

/// A JSON Web Token of version 2, by which `issuer` vouches for `subject`.
fn token(issuer: &KeyPair, subject: &KeyPair, kind: &str, mut claims: Value) -> String {
    (claims["type"], claims["version"]) = (json!(kind), json!(2));
    let body = json!({ "iat": 1, "iss": issuer.public_key(), "sub": subject.public_key(), "nats": claims });
    let parts = [json!({ "typ": "JWT", "alg": "ed25519-nkey" }), body];
    let signed = parts.map(|part| URL_SAFE_NO_PAD.encode(part.to_string())).join(".");
    format!("{signed}.{}", URL_SAFE_NO_PAD.encode(issuer.sign(signed.as_bytes()).unwrap()))
}

#[test]
fn a_url_in_the_wrong_place_is_quoted_without_its_secret() {
    let (folder, url) = (rally(2), format!("nats://ann:{SECRET}@host"));
    for words in ["run rally.mas2j URL", "run rally.mas2j --nats 1/2 --node URL", "run rally.mas2j --seed=URL", "URL"] {
        let outcome = folder.conatus(&words.replace("URL", &url));
        assert_has(&outcome.errors, "nats://***@host");
        assert_eq!((outcome.status, outcome.errors.contains(SECRET)), (Some(2), false));
    }
}

#[test]
fn tls_with_certificates_on_both_sides() {
    let folder = Folder::with(&[]);
    let certify = |name: &str, more: &str| {
        let arguments = format!(
            "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj /CN={name} \
             -keyout {name}.key -out {name}.pem {more}"
        );
        let made = Command::new("openssl").args(arguments.split_whitespace()).current_dir(folder.path("")).output();
        assert!(made.unwrap().status.success());
        ["pem", "key"].map(|suffix| folder.path(&format!("{name}.{suffix}")).display().to_string())
    };
    let signed = "-CA ca.pem -CAkey ca.key -addext basicConstraints=CA:false -addext subjectAltName=IP:127.0.0.1";
    let ([authority, _], [server, server_key]) = (certify("ca", ""), certify("server", signed));
    let [client, client_key] = certify("client", signed);
    let tls = format!("cert_file: {server:?}, key_file: {server_key:?}, ca_file: {authority:?}, verify: true");
    let broker = Broker::with(&format!("{JETSTREAM}, tls {{ {tls}, timeout: 20 }}"));
    let variables = [("NATS_CERT", &*client), ("NATS_KEY", &client_key), ("NATS_CA", &authority)];
    assert_admitted(attempt(&broker, "tls://", &variables));
    assert_refused(attempt(&broker, "tls://", &variables[..2]), "NATS_CA");
    assert_refused(attempt(&broker, "tls://", &variables[2..]), "NATS_CERT");
    assert_refused(attempt(&Broker::start(), "tls://", &[]), "does not offer it");
}

#[test]
fn a_broker_without_jetstream_and_none_at_all() {
    let mut broker = Broker::with("max_connections: 10");
    assert_refused(attempt(&broker, "", &[]), "has no JetStream");
    broker.kill();
    let expected = format!("cannot connect to the broker at {}", broker.url());
    assert_refused(attempt(&broker, &format!("nats://ann:{SECRET}@"), &[]), &expected);
}

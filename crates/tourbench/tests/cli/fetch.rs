//! `instances fetch`. Every test names its mirrors, which are its own servers on loopback.

use std::fs;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::Command;
use std::sync::Arc;

use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};

use crate::sandbox::{Output, Sandbox, repository};

fn plain(name: &str) -> Vec<u8> {
    fs::read(repository(&format!("instances/{name}.tsp"))).unwrap()
}

fn packed(name: &str) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(&plain(name)).unwrap();
    encoder.finish().unwrap()
}

/// The host and port of a server that hands each connection to `handle`.
fn listen(handle: impl Fn(TcpStream) -> io::Result<()> + Send + 'static) -> String {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    std::thread::spawn(move || {
        for stream in listener.incoming() {
            let _ = stream.and_then(&handle);
        }
    });
    address
}

/// Serves one file. As a proxy, it plays the far end of the tunnel itself.
fn answer(mut stream: impl Read + Write, path: &str, file: &[u8]) -> io::Result<()> {
    let lines = BufReader::new(&mut stream).lines().map_while(Result::ok);
    let request = String::from_iter(lines.take_while(|line| !line.is_empty()));
    if request.starts_with("CONNECT ") {
        stream.write_all(b"HTTP/1.1 200 OK\r\n\r\n")?;
        return answer(stream, path, file);
    }
    let (status, body) = if request.starts_with(&format!("GET {path} ")) {
        ("200 OK", file)
    } else {
        ("404 Not Found", &[][..])
    };
    let size = body.len();
    write!(
        stream,
        "HTTP/1.1 {status}\r\nContent-Length: {size}\r\nConnection: close\r\n\r\n"
    )?;
    stream.write_all(body)?;
    stream.flush()
}

fn serve(path: &'static str, file: Vec<u8>) -> String {
    format!(
        "http://{}/",
        listen(move |stream| answer(stream, path, &file))
    )
}

fn fetch(sandbox: &Sandbox, names: &str, mirrors: &[&str]) -> Command {
    assert!(!mirrors.is_empty());
    let mut command = sandbox.tourbench(&format!("instances fetch {names}"));
    command.args(mirrors.iter().flat_map(|mirror| ["--mirror", mirror]));
    command.env_remove("SSL_CERT_FILE");
    for name in ["http_proxy", "https_proxy", "all_proxy", "no_proxy"] {
        command.env_remove(name).env_remove(name.to_uppercase());
    }
    command
}

#[test]
fn a_download_is_kept_only_if_its_content_is_right() {
    let right = serve("/tsp/pr144.tsp.gz", packed("pr144"));
    let wrong = serve("/atsp/br17.atsp.gz", packed("pr144"));
    let sandbox = Sandbox::new();
    let fetch = |name, mirror: &str| Output::of(&mut fetch(&sandbox, name, &[mirror]));

    fetch("br17", &wrong)
        .exits(2)
        .notes("its content is not TSPLIB's br17");
    fetch("pr144", &wrong).exits(2).notes("404");
    fetch("../pr144", &right).exits(2).notes("unknown instance");
    fetch("pr144", "127.0.0.1")
        .exits(2)
        .notes("start it with http://");
    assert!(sandbox.files("cache").is_empty());
    sandbox.write("cache/pr144.tsp", "damaged");
    fetch("PR144", &right).exits(0);
    assert_eq!(
        Vec::from_iter(sandbox.files("cache")),
        [("pr144.tsp.gz".to_owned(), packed("pr144"))]
    );
    fetch("pr144", &wrong).exits(0);
}

#[test]
fn further_mirrors_and_plain_files_are_tried_and_every_failure_is_listed() {
    let broken = format!("http://{}", listen(|_| Ok(())));
    let wrong = serve("/tsp/pr144.tsp.gz", packed("pr152"));
    let right = serve("/tsp/pr144.tsp", plain("pr144"));
    let sandbox = Sandbox::new();
    Output::of(&mut fetch(
        &sandbox,
        "br17 pr144 a280",
        &[&broken, &wrong, &right],
    ))
    .exits(2)
    .says("pr144: ")
    .notes(&format!("{broken}/atsp/br17.atsp.gz: "))
    .notes(&format!("{right}tsp/a280.tsp: "))
    .notes("could not fetch 2 of 3: br17, a280");
    assert_eq!(
        Vec::from_iter(sandbox.files("cache")),
        [("pr144.tsp".to_owned(), plain("pr144"))]
    );
}

#[test]
fn the_proxy_is_that_of_the_mirrors_scheme_unless_the_mirror_is_exempt() {
    let empty = serve("/nothing", Vec::new());
    let proxy = serve("/tsp/pr144.tsp", plain("pr144"));
    for (variables, code) in [
        (&[("http_proxy", &*proxy), ("https_proxy", &empty)][..], 0),
        (&[("HTTP_PROXY", &proxy), ("ALL_PROXY", &empty)], 0),
        (&[("all_proxy", &proxy)], 0),
        (&[("https_proxy", &proxy)], 2),
        (
            &[("http_proxy", &proxy), ("no_proxy", "a.test, 127.0.0.1")],
            2,
        ),
    ] {
        let sandbox = Sandbox::new();
        Output::of(fetch(&sandbox, "pr144", &[&empty]).envs(variables.iter().copied())).exits(code);
    }
    Output::of(fetch(&Sandbox::new(), "pr144", &[&empty]).env("http_proxy", "not a proxy"))
        .exits(2)
        .notes("http_proxy is not the address");
}

#[test]
#[ignore = "needs openssl"]
fn a_server_is_trusted_if_ssl_cert_file_vouches_for_it() {
    let sandbox = Sandbox::new();
    let request = "req -x509 -newkey ed25519 -nodes -keyout key.pem -out cert.pem -subj /CN=test \
                   -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE";
    Output::of(sandbox.command("openssl").args(request.split(' '))).exits(0);
    let certificate = CertificateDer::from_pem_file(sandbox.path("cert.pem")).unwrap();
    let key = PrivateKeyDer::from_pem_file(sandbox.path("key.pem")).unwrap();
    #[allow(deprecated, reason = "the provider is the one that the program has")]
    let config = rustls::ServerConfig::builder().with_no_client_auth();
    let config = Arc::new(config.with_single_cert(vec![certificate], key).unwrap());
    let address = listen(move |stream| {
        let session = rustls::ServerConnection::new(config.clone()).unwrap();
        answer(
            rustls::StreamOwned::new(session, stream),
            "/tsp/pr144.tsp",
            &plain("pr144"),
        )
    });
    let fetch = || fetch(&sandbox, "pr144", &[&format!("https://{address}")]);

    Output::of(&mut fetch()).exits(2).notes("certificate");
    Output::of(fetch().env("SSL_CERT_FILE", "key.pem"))
        .exits(2)
        .notes("holds no certificate");
    Output::of(fetch().env("SSL_CERT_FILE", "cert.pem")).exits(0);
}

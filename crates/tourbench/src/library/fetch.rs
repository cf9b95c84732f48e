//! Downloads TSPLIB instances into the cache.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use tourbench_core::formats::{ReadOptions, read_instance};
use ureq::http::Uri;
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::{Agent, Proxy, ProxyProtocol};

use super::catalogue::Entry;
use crate::files;

/// TSPLIB's home in Heidelberg, and its copies at Rice University and the Zuse Institute.
pub const MIRRORS: [&str; 3] = [
    "http://comopt.ifi.uni-heidelberg.de/software/TSPLIB95",
    "https://softlib.rice.edu/pub/tsplib",
    "http://elib.zib.de/pub/mp-testdata/tsp/tsplib",
];
/// A mirror has its files packed or plain.
const SUFFIXES: [&str; 2] = [".gz", ""];
/// Many times the largest file of TSPLIB.
const LARGEST_DOWNLOAD: u64 = 64 << 20;

/// Fills the cache from the first mirror that has a sound copy of each instance.
pub struct Fetcher {
    cache: PathBuf,
    mirrors: Vec<Mirror>,
}

struct Mirror {
    url: String,
    agent: Agent,
    /// Why it could not be reached. It is not tried again, so that a long list does not wait for it
    /// every time.
    outage: Option<String>,
}

impl Fetcher {
    pub fn new(mirrors: &[String]) -> Result<Self> {
        // ring builds in a fraction of the time that rustls's default provider takes. It fails only
        // if one is set already.
        #[allow(
            deprecated,
            reason = "it lacks post-quantum key exchange, but downloads are public and checked \
                      by content"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let tls = TlsConfig::builder().root_certs(authorities()?).build();
        let cache = super::cache()?;
        files::clear_drafts(&cache, Duration::from_secs(3600));
        let mirrors = mirrors.iter().map(|url| Mirror::new(url, tls.clone()));
        Ok(Self {
            cache,
            mirrors: mirrors.collect::<Result<_>>()?,
        })
    }

    /// Returns the instance's place in the cache, and downloads it unless a sound copy is there.
    /// Nothing is kept whose content differs from the catalogue's.
    pub fn fetch(&mut self, entry: &Entry) -> Result<PathBuf> {
        let places = SUFFIXES.map(|suffix| self.cache.join(file_name(entry, suffix)));
        for place in &places {
            if files::read(place).is_ok_and(|bytes| is_sound(&bytes, entry)) {
                return Ok(place.clone());
            }
            // A damaged copy would hide a sound one of the other form.
            let _ = std::fs::remove_file(place);
        }
        let mut failures = String::new();
        for mirror in &mut self.mirrors {
            for (suffix, place) in SUFFIXES.into_iter().zip(&places) {
                let url = format!("{}/{}/{}", mirror.url, entry.kind, file_name(entry, suffix));
                match mirror.download(&url, entry) {
                    Ok(bytes) => {
                        files::replace(place, &bytes, &self.cache)
                            .context("set TOURBENCH_CACHE to a folder that you can write to")?;
                        return Ok(place.clone());
                    }
                    Err(cause) => failures += &format!("\n  {url}: {cause}"),
                }
                if mirror.outage.is_some() {
                    break;
                }
            }
        }
        bail!("cannot fetch {}{failures}", entry.name)
    }
}

impl Mirror {
    fn new(url: &str, tls: TlsConfig) -> Result<Self> {
        let uri: Uri = url.parse().unwrap_or_default();
        let (Some(scheme @ ("http" | "https")), Some(host)) = (uri.scheme_str(), uri.host()) else {
            bail!("`{url}` is not a mirror's address: start it with http:// or https://");
        };
        let config = Agent::config_builder()
            .proxy(proxy(scheme, host)?)
            .tls_config(tls)
            .timeout_connect(Some(Duration::from_secs(20)))
            .timeout_recv_response(Some(Duration::from_secs(60)))
            .timeout_global(Some(Duration::from_secs(300)));
        Ok(Self {
            url: url.trim_end_matches('/').to_owned(),
            agent: config.build().new_agent(),
            outage: None,
        })
    }

    fn download(&mut self, url: &str, entry: &Entry) -> Result<Vec<u8>> {
        if let Some(outage) = &self.outage {
            bail!("{outage}");
        }
        let reply = self.agent.get(url).call();
        if let Err(error @ (ureq::Error::Timeout(_) | ureq::Error::HostNotFound)) = &reply {
            self.outage = Some(error.to_string());
        }
        let body = reply?.into_body().into_with_config();
        let bytes = body.limit(LARGEST_DOWNLOAD).read_to_vec()?;
        ensure!(
            is_sound(&bytes, entry),
            "its content is not TSPLIB's {}, so it was not kept",
            entry.name
        );
        Ok(bytes)
    }
}

fn file_name(entry: &Entry, suffix: &str) -> String {
    format!("{}.{}{suffix}", entry.name, entry.kind)
}

fn is_sound(bytes: &[u8], entry: &Entry) -> bool {
    read_instance(bytes, ReadOptions::default())
        .is_ok_and(|file| file.instance.fingerprint() == entry.fingerprint)
}

/// Those of `SSL_CERT_FILE`, or else Mozilla's.
fn authorities() -> Result<RootCerts> {
    let Some(path) = std::env::var_os("SSL_CERT_FILE").filter(|path| !path.is_empty()) else {
        return Ok(RootCerts::WebPki);
    };
    let path = Path::new(&path);
    let pem = files::read(path).context("correct or unset SSL_CERT_FILE")?;
    let mut certificates = Vec::new();
    for item in parse_pem(&pem) {
        if let Ok(PemItem::Certificate(certificate)) = item {
            certificates.push(certificate);
        }
    }
    ensure!(
        !certificates.is_empty(),
        "{} holds no certificate in PEM form: correct or unset SSL_CERT_FILE",
        path.display()
    );
    Ok(RootCerts::new_with_certs(&certificates))
}

/// The proxy that the environment names for this scheme. ureq's own choice ignores the scheme, and
/// passes over a variable that is mistyped.
fn proxy(scheme: &str, host: &str) -> Result<Option<Proxy>> {
    let variable = |name: &str| {
        let values = [name.to_owned(), name.to_uppercase()].map(std::env::var);
        values.into_iter().flatten().find(|value| !value.is_empty())
    };
    if is_exempt(host, &variable("no_proxy").unwrap_or_default()) {
        return Ok(None);
    }
    for name in [&format!("{scheme}_proxy"), "all_proxy"] {
        let Some(address) = variable(name) else {
            continue;
        };
        return match Proxy::new(&address) {
            Ok(proxy) if matches!(proxy.protocol(), ProxyProtocol::Http | ProxyProtocol::Https) => {
                Ok(Some(proxy))
            }
            // The address is left out, as it may hold a password.
            _ => {
                bail!("{name} is not the address of an HTTP proxy: write it like http://HOST:PORT")
            }
        };
    }
    Ok(None)
}

/// Whether a `no_proxy` list names `host` or a domain that it is in. A numeric address is in no
/// domain.
fn is_exempt(host: &str, list: &str) -> bool {
    let host = host.trim_matches(['[', ']']).to_lowercase();
    let is_name = host.parse::<std::net::IpAddr>().is_err();
    list.to_lowercase().split([',', ' ']).any(|entry| {
        let domain = entry.trim_start_matches(['*', '.']);
        entry == "*" || host == domain || (is_name && host.ends_with(&format!(".{domain}")))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_proxy_names_hosts_and_their_domains() {
        for list in ["*", "a.test, B.example.org", "example.org", ".example.org"] {
            assert!(is_exempt("b.example.org", list), "{list}");
        }
        for list in ["", "a.test,", "ample.org", "a.b.example.org"] {
            assert!(!is_exempt("b.example.org", list), "{list}");
        }
        let lists = ["192.0.2.1", "2.1", "192.0.2", "192.0.2.0/24"];
        assert_eq!(
            lists.map(|list| is_exempt("192.0.2.1", list)),
            [true, false, false, false]
        );
    }
}

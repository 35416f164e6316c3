use std::sync::{Arc, Mutex};

use ureq::http::{HeaderMap, Request};

use super::{Value, json, list, summarise, text};

#[derive(Clone)]
pub struct Client {
    agent: Arc<Mutex<ureq::Agent>>,
    pub url: String,
    headers: Vec<(String, String)>,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub bytes: Vec<u8>,
}

fn new_agent() -> ureq::Agent {
    ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().into()
}

impl Client {
    pub fn new(url: &str) -> Self {
        Self { agent: Arc::new(new_agent().into()), url: url.to_owned(), headers: Vec::new() }
    }

    /// A client that sends one more header.
    pub fn with(&self, name: &str, value: &str) -> Self {
        let mut client = self.clone();
        client.headers.push((name.to_owned(), value.to_owned()));
        client
    }

    /// A path that begins with `//` is outside the API.
    pub fn try_send(&self, method: &str, path: &str, body: &[u8]) -> Result<Reply, ureq::Error> {
        let path = path
            .strip_prefix('/')
            .filter(|rest| rest.starts_with('/'))
            .map_or_else(|| format!("/api/v1{path}"), str::to_owned);
        let path = path.replace(' ', "%20").replace('[', "%5B").replace(']', "%5D");
        let request = Request::builder().method(method).uri(format!("{}{path}", self.url));
        let request = self.headers.iter().fold(request, |request, (name, value)| request.header(name, value));
        let (agent, has_body) = (self.agent.lock().unwrap().clone(), !body.is_empty());
        let (head, mut body) = agent.run(request.body(body).unwrap())?.into_parts();
        // A server that refuses a request before its body has come closes that connection, perhaps only as it is used again.
        if has_body && head.status.as_u16() >= 400 {
            *self.agent.lock().unwrap() = new_agent();
        }
        Ok(Reply {
            status: head.status.as_u16(),
            headers: head.headers,
            bytes: body.with_config().limit(u64::MAX).read_to_vec()?,
        })
    }

    pub fn send(&self, method: &str, path: &str, body: &[u8]) -> Reply {
        self.try_send(method, path, body).unwrap()
    }

    pub fn json(&self, method: &str, path: &str, body: &Value) -> Reply {
        self.with("content-type", "application/json").send(method, path, body.to_string().as_bytes())
    }

    pub fn get(&self, path: &str) -> Reply {
        self.send("GET", path, b"")
    }

    pub fn post(&self, path: &str, body: Value) -> Reply {
        self.json("POST", path, &body)
    }

    pub fn patch(&self, path: &str, body: Value) -> Reply {
        self.json("PATCH", path, &body)
    }

    pub fn delete(&self, path: &str) -> Reply {
        self.send("DELETE", path, b"")
    }

    pub fn import(&self, query: &str, file: impl AsRef<[u8]>) -> Reply {
        self.send("POST", &format!("/imports?{query}"), file.as_ref())
    }

    pub fn import_several(&self, query: &str, files: &[(&str, &[u8])]) -> Reply {
        let mut body = Vec::new();
        for (name, bytes) in files {
            body.extend(
                format!("--bound\r\nContent-Disposition: form-data; name=\"file\"; filename=\"{name}\"\r\n\r\n")
                    .bytes(),
            );
            body.extend([bytes, &b"\r\n"[..]].concat());
        }
        body.extend(b"--bound--\r\n");
        self.with("content-type", "multipart/form-data; boundary=bound").import(query, body)
    }

    pub fn create(&self, path: &str, body: Value) -> i64 {
        self.post(path, body).expect(201)["id"].as_i64().unwrap()
    }

    /// Creates revision A of a product, and gives the id of its definition.
    pub fn part(&self, number: &str) -> i64 {
        self.post("/products", json!({"number": number, "revision": "A"})).expect(201)["definition_id"]
            .as_i64()
            .unwrap()
    }

    pub fn uses(&self, parent: i64, child: i64, quantity: &str) -> i64 {
        self.create(
            "/usages",
            json!({"parent_id": parent, "child_id": child, "quantity": super::records::quantity(quantity)}),
        )
    }

    pub fn items(&self, path: &str) -> Vec<Value> {
        list(&self.get(path).ok()["items"]).to_vec()
    }

    pub fn lines(&self, path: &str) -> Vec<Value> {
        list(&self.get(path).ok()["lines"]).to_vec()
    }

    /// The flat BOM as `BOLT 6, NUT 8`.
    pub fn flat(&self, query: &str) -> String {
        summarise(&self.lines(&format!("/bom?shape=flat&{query}")))
    }

    pub fn leaves(&self, query: &str) -> String {
        summarise(self.lines(&format!("/bom?shape=flat&{query}")).iter().filter(|line| line["leaf"] == true))
    }

    /// All pages of a question, joined.
    pub fn paged(&self, path: &str, key: &str, limit: usize) -> Vec<Value> {
        let (mut all, mut cursor) = (Vec::new(), String::new());
        loop {
            let page = self.get(&format!("{path}&limit={limit}{cursor}")).ok();
            assert!(list(&page[key]).len() <= limit);
            all.extend_from_slice(list(&page[key]));
            let Some(next) = page["next"].as_str() else { return all };
            cursor = format!("&cursor={next}");
        }
    }

    pub fn export(&self, query: &str) -> Vec<u8> {
        let reply = self.get(&format!("/export?{query}"));
        assert_eq!(reply.status, 200, "{}", reply.text());
        reply.bytes
    }

    /// Waits for a background import to end.
    pub fn finished(&self, accepted: &Reply) -> Value {
        let path = format!("/{}", accepted.header("location"));
        for _ in 0..6000 {
            let import = self.get(&path).ok();
            if import["status"] != "running" {
                return import;
            }
            assert!(import["progress"]["stage"].is_string(), "{import}");
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        panic!("the import did not end");
    }
}

impl Reply {
    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.bytes).into_owned()
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).unwrap_or_else(|| panic!("no header {name}")).to_str().unwrap()
    }

    pub fn change(&self) -> i64 {
        self.header("tenon-change").parse().unwrap()
    }

    #[track_caller]
    pub fn expect(&self, status: u16) -> Value {
        assert_eq!(self.status, status, "{}", self.text().chars().take(2000).collect::<String>());
        if self.bytes.is_empty() { Value::Null } else { serde_json::from_slice(&self.bytes).unwrap() }
    }

    #[track_caller]
    pub fn ok(&self) -> Value {
        self.expect(200)
    }

    /// Asserts a problem document whose detail mentions `words`.
    #[track_caller]
    pub fn problem(&self, status: u16, code: &str, words: &str) -> Value {
        let problem = self.expect(status);
        assert_eq!(
            (self.header("content-type"), text(&problem["code"])),
            ("application/problem+json", code),
            "{problem}"
        );
        assert!(text(&problem["detail"]).contains(words), "no `{words}` in {problem}");
        problem
    }

    /// Asserts a refusal for this rule, and gives its violation.
    #[track_caller]
    pub fn breaks(&self, rule: &str) -> Value {
        assert!([409, 422].contains(&self.status), "{rule} did not refuse: {} {}", self.status, self.text());
        let problem = self.expect(self.status);
        let found = problem["violations"].as_array().into_iter().flatten().find(|violation| violation["rule"] == rule);
        found.unwrap_or_else(|| panic!("{rule} is not in {problem}")).clone()
    }
}

//! Random text from the grammars in `grammars/`.
//!
//! A line `=== NAME` starts a rule. Each line after it is an alternative, which goes on over the
//! lines that are indented. The first alternative must end the rule's recursion. In an alternative,
//! - `$name` is a fresh expansion of that rule;
//! - `@name`, or `@name2` and so on, is one expansion that all its uses share;
//! - `@id` is a number that no other expansion has;
//! - backticks hold words to choose from, or a range such as `1..9` with both ends.

use std::collections::HashMap;

use fastrand::Rng;

/// How often a rule may be nested in itself.
const DEPTH: usize = 3;

pub struct Grammar {
    rules: HashMap<&'static str, Vec<String>>,
    rng: Rng,
    open: Vec<String>,
    ids: u64,
}

impl Grammar {
    /// The rules of `text` and of `types.txt`. Different seeds give different `@id`s.
    pub fn new(text: &'static str, seed: u64) -> Grammar {
        let mut rules = HashMap::new();
        let texts = [include_str!("grammars/types.txt"), text];
        for rule in texts.into_iter().flat_map(|text| text.split("\n=== ").skip(1)) {
            let (name, body) = rule.split_once('\n').unwrap();
            let mut alternatives: Vec<String> = Vec::new();
            for line in body.lines().filter(|line| !line.is_empty() && !line.starts_with("//")) {
                match line.strip_prefix("  ") {
                    Some(more) => *alternatives.last_mut().unwrap() += &format!("\n{more}"),
                    None => alternatives.push(line.to_owned()),
                }
            }
            rules.insert(name, alternatives);
        }
        Grammar { rules, rng: Rng::with_seed(seed), open: Vec::new(), ids: seed * 1000 }
    }

    pub fn expand(&mut self, template: &str) -> String {
        let (mut text, mut rest, mut shared) = (String::new(), template, HashMap::new());
        while let Some(start) = rest.find(['$', '@', '`']) {
            text += &rest[..start];
            let (mark, after) = rest[start..].split_at(1);
            if mark == "`" {
                let (words, after) = after.split_once('`').unwrap();
                text += &self.choose(words);
                rest = after;
                continue;
            }
            let end = after.find(|own: char| !own.is_ascii_alphanumeric()).unwrap_or(after.len());
            let name;
            (name, rest) = after.split_at(end);
            if mark == "$" {
                text += &self.rule(name);
            } else {
                let rule = name.trim_end_matches(char::is_numeric);
                text += shared.entry(name).or_insert_with(|| self.rule(rule));
            }
        }
        text + rest
    }

    fn choose(&mut self, words: &str) -> String {
        if let Some((low, high)) = words.split_once("..") {
            return self.rng.i64(low.parse::<i64>().unwrap()..=high.parse().unwrap()).to_string();
        }
        self.rng.choice(words.split(' ').collect::<Vec<_>>()).unwrap().to_owned()
    }

    fn rule(&mut self, name: &str) -> String {
        if name == "id" {
            self.ids += 1;
            return self.ids.to_string();
        }
        let alternatives = self.rules.get(name).unwrap_or_else(|| panic!("no rule {name}"));
        let depth = self.open.iter().filter(|open| *open == name).count();
        let choices = if self.rng.usize(..DEPTH) < depth { 1 } else { alternatives.len() };
        let template = alternatives[self.rng.usize(..choices)].clone();
        self.open.push(name.to_owned());
        let text = self.expand(&template);
        self.open.pop();
        text
    }
}

//! Macros and their expansion.

use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::NESTING_LIMIT;
use super::lex::{self, Class, Token};
use super::sources::{Sources, Span};
use crate::problem::{Result, quote};

/// How much expansion may copy, in bytes of tokens. Sun's own files take a few percent of this.
const WORK_LIMIT: usize = 2 << 20;
const PARAMETER_LIMIT: usize = 32;

#[derive(Debug)]
pub(super) struct Macro {
    parameters: Option<Vec<Rc<str>>>,
    body: Vec<Token>,
}

impl Macro {
    /// The macro that `rest`, which follows `name` in a `#define`, describes.
    pub(super) fn parse(name: &Token, rest: &[Token], sources: &Sources) -> Result<Self> {
        if !rest.first().is_some_and(|open| open.is("(") && open.at.start == name.at.end) {
            return Ok(Self { parameters: None, body: rest.to_vec() });
        }
        let close = rest.iter().position(|token| token.is(")"));
        let parameters = close.and_then(|close| match &rest[1..close] {
            [] => Some(Vec::new()),
            list => list.split(|token| token.is(",")).map(parameter).collect(),
        });
        match (parameters, close) {
            (Some(list), Some(close)) if list.len() <= PARAMETER_LIMIT => {
                Ok(Self { parameters: Some(list), body: rest[close + 1..].to_vec() })
            }
            _ => Err(sources.error(
                rest[0].at,
                format!("expected up to {PARAMETER_LIMIT} parameter names and a `)`"),
            )),
        }
    }

    fn parameter(&self, name: &str) -> Option<usize> {
        self.parameters.as_ref()?.iter().position(|parameter| **parameter == *name)
    }
}

fn parameter(tokens: &[Token]) -> Option<Rc<str>> {
    matches!(tokens, [token] if token.class == Class::Name).then(|| tokens[0].text.clone())
}

#[derive(Default)]
pub(super) struct Macros {
    pub(super) defined: HashMap<Rc<str>, Rc<Macro>>,
    /// Used for names that nothing defines, until a real header is read.
    pub(super) built_in: HashMap<Rc<str>, Rc<Macro>>,
    /// Macros being expanded, which do not expand again inside themselves.
    active: HashSet<Rc<str>>,
    work: usize,
}

enum Pending {
    Token(Token),
    EndOf(Rc<str>),
}

/// A use of a macro.
struct Call<'a> {
    definition: &'a Macro,
    arguments: Vec<Vec<Token>>,
    origin: Span,
}

impl Macros {
    pub(super) fn expand(&mut self, tokens: Vec<Token>, sources: &Sources) -> Result<Vec<Token>> {
        self.expand_within(tokens, sources, 0)
    }

    fn expand_within(
        &mut self,
        tokens: Vec<Token>,
        sources: &Sources,
        depth: usize,
    ) -> Result<Vec<Token>> {
        let mut pending: Vec<_> = tokens.into_iter().rev().map(Pending::Token).collect();
        let mut expanded = Vec::new();
        while let Some(name) = self.next(&mut pending) {
            let Some(definition) = self.callable(&name, &pending) else {
                expanded.push(name);
                continue;
            };
            if depth == NESTING_LIMIT {
                let message = format!("macro calls nest deeper than the limit of {NESTING_LIMIT}");
                return Err(sources.error(name.origin, message));
            }
            let call = self.call(&name, &definition, &mut pending, sources)?;
            let body = self.substitute(&call, sources, depth)?;
            self.active.insert(name.text.clone());
            pending.push(Pending::EndOf(name.text));
            let origin = call.origin;
            pending.extend(body.into_iter().rev().map(|t| Pending::Token(Token { origin, ..t })));
        }
        Ok(expanded)
    }

    fn next(&mut self, pending: &mut Vec<Pending>) -> Option<Token> {
        loop {
            match pending.pop()? {
                Pending::Token(token) => return Some(token),
                Pending::EndOf(name) => _ = self.active.remove(&name),
            }
        }
    }

    fn callable(&self, name: &Token, pending: &[Pending]) -> Option<Rc<Macro>> {
        if name.class != Class::Name || self.active.contains(&name.text) {
            return None;
        }
        let definition = self.defined.get(&name.text).or_else(|| self.built_in.get(&name.text))?;
        let mut following = pending.iter().rev().filter_map(|item| match item {
            Pending::Token(token) => Some(token),
            Pending::EndOf(_) => None,
        });
        let called = definition.parameters.is_none() || following.next()?.is("(");
        called.then(|| definition.clone())
    }

    /// Takes the arguments of `name`, if it has any, from `pending`.
    fn call<'a>(
        &mut self,
        name: &Token,
        definition: &'a Macro,
        pending: &mut Vec<Pending>,
        sources: &Sources,
    ) -> Result<Call<'a>> {
        let mut call = Call { definition, arguments: Vec::new(), origin: name.origin };
        let Some(parameters) = &definition.parameters else { return Ok(call) };
        let error = |what| sources.error(name.origin, format!("{} {what}", quote(&name.text)));
        let (mut depth, mut argument) = (0usize, Vec::new());
        self.next(pending);
        loop {
            let token = self.next(pending).ok_or_else(|| error("has no closing `)`".to_owned()))?;
            self.spend(token.text.len(), name.origin, sources)?;
            call.origin = call.origin.through(token.origin);
            match &*token.text {
                ")" if depth == 0 => break,
                "," if depth == 0 => {
                    call.arguments.push(std::mem::take(&mut argument));
                    continue;
                }
                "(" => depth += 1,
                ")" => depth -= 1,
                _ => {}
            }
            argument.push(token);
        }
        if !(parameters.is_empty() && argument.is_empty()) {
            call.arguments.push(argument);
        }
        let (found, wanted) = (call.arguments.len(), parameters.len());
        if found != wanted {
            return Err(error(format!("has {found} arguments, expected {wanted}")));
        }
        Ok(call)
    }

    fn substitute(&mut self, call: &Call, sources: &Sources, depth: usize) -> Result<Vec<Token>> {
        let body = &call.definition.body;
        let mut result: Vec<Token> = Vec::new();
        self.spend(1, call.origin, sources)?;
        for (n, token) in body.iter().enumerate().filter(|(_, token)| !token.is("##")) {
            let joins = n > 0 && body[n - 1].is("##");
            let raw = joins || body.get(n + 1).is_some_and(|next| next.is("##"));
            let mut tokens = match call.definition.parameter(&token.text) {
                Some(p) if raw => call.arguments[p].clone(),
                Some(p) => {
                    self.spend(call.arguments[p].len(), call.origin, sources)?;
                    self.expand_within(call.arguments[p].clone(), sources, depth + 1)?
                }
                None => vec![self.inside_quotes(token, call, sources)?],
            };
            if let (true, Some(left), Some(right)) = (joins, result.last_mut(), tokens.first()) {
                self.spend(left.text.len(), call.origin, sources)?;
                left.text = format!("{}{}", left.text, right.text).into();
                left.class = lex::classify(&left.text).unwrap_or(Class::Mark);
                tokens.remove(0);
            }
            let size: usize = tokens.iter().map(|token| token.text.len()).sum();
            self.spend(size.max(1), call.origin, sources)?;
            sources.count(tokens.len(), call.origin)?;
            result.extend(tokens);
        }
        Ok(result)
    }

    /// K&R's preprocessor replaced parameters inside character constants and strings too.
    fn inside_quotes(&mut self, token: &Token, call: &Call, sources: &Sources) -> Result<Token> {
        if call.arguments.is_empty() || !matches!(token.class, Class::Character | Class::String) {
            return Ok(token.clone());
        }
        let (mut text, mut rest) = (String::new(), &*token.text);
        while !rest.is_empty() {
            let length = match rest.find(|c| !lex::is_name_char(c)) {
                Some(0) => rest.ceil_char_boundary(if rest.starts_with('\\') { 2 } else { 1 }),
                length => length.unwrap_or(rest.len()),
            };
            let (piece, before) = (&rest[..length], text.len());
            match call.definition.parameter(piece) {
                Some(p) => text.extend(call.arguments[p].iter().map(|token| &*token.text)),
                None => text.push_str(piece),
            }
            self.spend(text.len() - before, call.origin, sources)?;
            rest = &rest[length..];
        }
        Ok(Token { text: text.into(), ..token.clone() })
    }

    fn spend(&mut self, work: usize, at: Span, sources: &Sources) -> Result<()> {
        self.work += work;
        if self.work > WORK_LIMIT {
            let (call, limit) = (sources.quote(at), WORK_LIMIT >> 20);
            return Err(sources
                .error(at, format!("{call} takes macro expansion past the limit of {limit} MiB")));
        }
        Ok(())
    }
}

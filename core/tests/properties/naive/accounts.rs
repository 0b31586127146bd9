//! The account numbers that cleaning keeps. Each start is decoded anew, and each end is tried.

use std::ops::Range;

use super::wide::{Character, decode};

pub const IBAN_LENGTHS: &str = "\
    AD24 AE23 AL28 AO25 AT20 AZ28 BA20 BE16 BF28 BG22 BH22 BI27 BJ28 BR29 BY28 CF27 CG27 CH21 \
    CI28 CM27 CR22 CV25 CY28 CZ24 DE22 DJ27 DK18 DO28 DZ26 EE20 EG29 ES24 FI18 FK18 FO18 FR27 \
    GA27 GB22 GE22 GI23 GL18 GQ27 GR27 GT28 GW25 HN28 HR21 HU28 IE22 IL23 IQ23 IR26 IS26 IT27 \
    JO30 KM27 KW30 KZ20 LB28 LC32 LI21 LT20 LU20 LV21 LY25 MA28 MC27 MD24 ME22 MG27 MK19 ML28 \
    MN20 MR27 MT31 MU30 MZ25 NE28 NI28 NL18 NO15 OM23 PK24 PL28 PS29 PT25 QA29 RO24 RS22 RU33 \
    SA24 SC31 SD18 SE24 SI19 SK24 SM27 SN28 SO23 ST25 SV28 TD27 TG28 TL23 TN24 TR26 UA29 VA22 \
    VG24 XK20 YE30";

pub fn accounts(text: &[u8]) -> Vec<Range<usize>> {
    let decoded = decode_for_accounts(text, 0);
    let starts_word = |at: usize| {
        !text[..at].last().is_some_and(u8::is_ascii_alphanumeric)
            || decoded
                .iter()
                .any(|(read_as, span)| span.end == at && *read_as == ' ')
    };
    let ends_word = |at: usize| !text.get(at).is_some_and(u8::is_ascii_alphanumeric);

    let mut found: Vec<Range<usize>> = Vec::new();
    for start in (0..text.len()).filter(|&at| text[at].is_ascii_alphabetic()) {
        let may_start_word = starts_word(start) || text[start - 1].is_ascii_digit();
        if !may_start_word || found.last().is_some_and(|last| start < last.end) {
            continue;
        }
        let rest = decode_for_accounts(text, start);
        let ends = |length: usize| ends_word(rest[length - 1].1.end);
        let mut lengths = iban(&rest).into_iter().chain(reference(&rest, ends));
        let length =
            lengths.find(|&length| ends(length) && passes_mod_97(&symbols(&rest[..length])));
        found.extend(length.map(|length| start..rest[length - 1].1.end));
    }
    found.retain(|account| starts_word(account.start));
    found
}

/// Decodes from `start` on. Every quoted-printable escape is a space, and a `D` is always a letter.
fn decode_for_accounts(text: &[u8], start: usize) -> Vec<Character> {
    let mut decoded: Vec<Character> = Vec::new();
    for (read_as, span) in decode(&text[start..]) {
        let at = start + span.start;
        if decoded.last().is_none_or(|(_, last)| last.end <= at) {
            decoded.push(match (read_as, &text[at..]) {
                ('=', [b'D', ..]) => ('D', at..at + 1),
                ('=', [_, b'0'..=b'9', b'0'..=b'9' | b'A'..=b'F', ..]) => (' ', at..at + 3),
                _ => (read_as, at..start + span.end),
            });
        }
    }
    decoded
}

fn symbols(characters: &[Character]) -> String {
    characters
        .iter()
        .map(|(c, _)| *c)
        .filter(char::is_ascii_alphanumeric)
        .collect()
}

fn is_joint(between: &[Character]) -> bool {
    let between = String::from_iter(between.iter().map(|(c, _)| c));
    between == "."
        || ((1..=3).contains(&between.len()) && between.chars().all(|c| " \t-_\n".contains(c)))
}

/// Returns the two letters in capitals, if two digits follow them.
fn country(rest: &[Character]) -> Option<String> {
    let head = symbols(rest.get(..4)?).to_uppercase();
    let shape = String::from_iter(
        head.chars()
            .map(|c| if c.is_ascii_digit() { '#' } else { 'A' }),
    );
    (shape == "AA##").then(|| head[..2].to_owned())
}

/// Returns how many of `rest` are spelled as an IBAN of its country.
fn iban(rest: &[Character]) -> Option<usize> {
    let country = country(rest)?;
    let length = IBAN_LENGTHS
        .split(' ')
        .find_map(|entry| entry.strip_prefix(&country))?;
    let places = Vec::from_iter((0..rest.len()).filter(|&at| rest[at].0.is_ascii_alphanumeric()));
    let places = places.get(..length.parse().unwrap())?;
    let is_grouped = places.windows(2).enumerate().all(|(count, pair)| {
        let between = &rest[pair[0] + 1..pair[1]];
        let is_wrapped = between.is_empty() && rest[pair[0]].1.end < rest[pair[1]].1.start;
        if count % 4 == 3 {
            is_joint(between) || is_wrapped
        } else {
            between.is_empty()
        }
    });
    let count = places[places.len() - 1] + 1;
    (is_grouped || count == places.len()).then_some(count)
}

/// Returns the counts of `rest` that are tried as a creditor reference.
fn reference(rest: &[Character], ends_word: impl Fn(usize) -> bool) -> Vec<usize> {
    if country(rest).as_deref() != Some("RF") {
        return Vec::new();
    }
    let is_symbol = |character: &Character| character.0.is_ascii_alphanumeric();
    let parts = Vec::from_iter(rest.chunk_by(|left, right| is_symbol(left) == is_symbol(right)));
    if parts[0].len() > 4 {
        return Vec::from_iter(Some(parts[0].len()).filter(|&length| length <= 25));
    }
    let (mut to_last_group, mut to_last_digit) = (4, 4);
    for [joint, group] in parts[1..].as_chunks().0 {
        let end = to_last_group + joint.len() + group.len();
        let has_digit = group.iter().any(|(c, _)| c.is_ascii_digit());
        let is_in_case = group
            .iter()
            .all(|(c, _)| c.is_uppercase() == rest[0].0.is_uppercase());
        let follows_whole_group = symbols(&rest[..to_last_group]).len().is_multiple_of(4);
        let fits = group.len() <= 4 && symbols(&rest[..end]).len() <= 25;
        if !(follows_whole_group
            && is_joint(joint)
            && fits
            && ends_word(end)
            && (has_digit || is_in_case))
        {
            break;
        }
        to_last_group = end;
        if has_digit {
            to_last_digit = end;
        }
    }
    Vec::from_iter(
        [to_last_group, to_last_digit]
            .into_iter()
            .filter(|&end| end > 4),
    )
}

pub fn passes_mod_97(symbols: &str) -> bool {
    let moved = symbols[4..].chars().chain(symbols[..4].chars());
    let digits = String::from_iter(moved.map(|symbol| symbol.to_digit(36).unwrap().to_string()));
    digits.bytes().fold(0, |remainder, digit| {
        (10 * remainder + u32::from(digit - b'0')) % 97
    }) == 1
}

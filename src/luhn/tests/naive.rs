//! The reference manual's rules, written for obviousness and sharing no code with the core.

pub const LIMIT: usize = 1_048_576;

pub const SPACES: &str = " \u{A0}\u{2000}\u{2001}\u{2002}\u{2003}\u{2004}\u{2005}\u{2006}\u{2007}\
    \u{2008}\u{2009}\u{200A}\u{202F}\u{205F}\u{3000}";
const MARKS: &str = "\u{200B}\u{200E}\u{200F}\u{202A}\u{202B}\u{202C}\u{202D}\u{202E}\u{2060}\
    \u{2066}\u{2067}\u{2068}\u{2069}\u{FEFF}";
pub const DASHES: &str = "-\u{2010}\u{2011}\u{2012}\u{2013}\u{2014}\u{2015}\u{2212}";
const SYMBOLS: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ*@#";

/// A problem's code, and the position of an invalid character.
pub type Failure = (&'static str, Option<usize>);

/// The sum of a number whose last value is the check digit.
pub fn sum(values: &[usize], radix: usize) -> usize {
    let mut total = 0;
    for (index, value) in values.iter().rev().enumerate() {
        let product = value * if index % 2 == 1 { 2 } else { 1 };
        total += product / radix + product % radix;
    }
    total
}

pub fn check_value(payload: &[usize], radix: usize) -> usize {
    let completes = |last: &usize| sum(&[payload, &[*last]].concat(), radix).is_multiple_of(radix);
    (0..radix).find(completes).unwrap()
}

pub fn values(digits: &str) -> Vec<usize> {
    digits.bytes().map(|b| usize::from(b - b'0')).collect()
}

pub fn passes(digits: &str) -> bool {
    sum(&values(digits), 10).is_multiple_of(10)
}

pub fn append(digits: &str) -> String {
    format!("{digits}{}", check_value(&values(digits), 10))
}

/// The spelling to store. `kind` is "" for none.
pub fn read(bytes: &[u8], limit: usize, kind: &str) -> Result<String, Failure> {
    read_with(bytes, limit, kind, "")
}

/// Reads `bytes` as if `missing` stood behind them.
fn read_with(bytes: &[u8], limit: usize, kind: &str, missing: &str) -> Result<String, Failure> {
    if bytes.len() > limit {
        return Err(("too_long", None));
    }
    let text = String::from_utf8_lossy(bytes).to_ascii_uppercase() + missing;
    let text: Vec<char> = text.chars().collect();
    let symbols = match kind {
        "cusip" => SYMBOLS,
        "isin" | "figi" | "in_gstin" => &SYMBOLS[..36],
        _ => &SYMBOLS[..10],
    };
    let indexes =
        |test: &dyn Fn(char) -> bool| Vec::from_iter((0..text.len()).filter(|&i| test(text[i])));
    let places = indexes(&|c| symbols.contains(c));
    let real_places = &places[..places.len() - missing.len()];
    let prefix = match indexes(&|c| c.is_ascii_alphanumeric())[..] {
        [i, t, ..] if kind == "it_iva" && [text[i], text[t]] == ['I', 'T'] => vec![i, t],
        _ => vec![],
    };
    let first = prefix.first().or(places.first());
    let between = |i: usize, places: &[usize]| {
        first.is_some_and(|&first| first < i) && places.last() > Some(&i)
    };
    let inside = |i| between(i, &places);
    let dots = indexes(&|c| c == '.')
        .into_iter()
        .filter(|&i| inside(i))
        .count();
    let first_plus = text.iter().position(|&c| c == '+');
    for (i, &c) in text[..text.len() - missing.len()].iter().enumerate() {
        let before = places.partition_point(|&place| place < i);
        let is_last_of = |length| places.len() == length && before == length - 1;
        let allowed = match c {
            _ if symbols.contains(c) => match kind {
                "isin" | "figi" if before < 2 => c.is_ascii_alphabetic(),
                "isin" | "figi" if is_last_of(12) => c.is_ascii_digit(),
                "in_gstin" if before < 2 => c.is_ascii_digit(),
                "cusip" if is_last_of(9) => c.is_ascii_digit(),
                _ => true,
            },
            _ if prefix.contains(&i) => true,
            '\t' | '\r' | '\n' => !between(i, real_places),
            '.' => kind.starts_with("fr_") && inside(i) && dots >= 2,
            '+' => {
                let placed = inside(i) && places.len() - before == 4;
                kind == "se_personnummer" && placed && first_plus == Some(i)
            }
            _ => SPACES.contains(c) || MARKS.contains(c) || (DASHES.contains(c) && inside(i)),
        };
        if !allowed {
            return Err(("invalid_character", Some(i + 1)));
        }
    }
    let stays = |c: &&char| symbols.contains(**c) || (**c == '+' && places.len() == 10);
    match real_places.is_empty() {
        true => Err(("empty", None)),
        false => Ok(text[..text.len() - missing.len()]
            .iter()
            .filter(stays)
            .collect()),
    }
}

pub fn verify(bytes: &[u8], kind: &str) -> Result<(), Failure> {
    let number = read(bytes, LIMIT, kind)?.replace('+', "");
    let n = number.len();
    let right_length = match kind {
        "" => n >= 2,
        "card" => (12..=19).contains(&n),
        "imei" | "in_gstin" => n == 15,
        "se_personnummer" => n == 10 || n == 12,
        "gr_amka" | "it_iva" => n == 11,
        "il_id" => (2..=9).contains(&n),
        "ca_sin" | "fr_siren" | "cusip" => n == 9,
        "za_id" => n == 13,
        "fr_siret" => n == 14,
        "us_npi" => n == 10,
        "isin" | "figi" => n == 12,
        _ => panic!("no naive rule for {kind}"),
    };
    if !right_length {
        return Err(("wrong_length", None));
    }
    if !kind.is_empty() && number == "0".repeat(n) {
        return Err(("all_zeros", None));
    }
    let worth = || number.chars().map(|c| SYMBOLS.find(c).unwrap());
    let right = match kind {
        "se_personnummer" if n == 12 => passes(&number[2..]),
        "fr_siret" if number.starts_with("356000000") => passes(&number) || sums_to_5(&number),
        "fr_siret" => passes(&number) && passes(&number[..9]),
        "us_npi" => passes(&format!("80840{number}")),
        "isin" => passes(&worth().map(|value| value.to_string()).collect::<String>()),
        "in_gstin" => sum(&Vec::from_iter(worth()), 36).is_multiple_of(36),
        "cusip" | "figi" => {
            let factors = [1, 2].into_iter().cycle().take(n - 1).chain([1]);
            let products = worth()
                .zip(factors)
                .map(|(value, factor)| (value * factor).to_string());
            values(&products.collect::<String>())
                .iter()
                .sum::<usize>()
                .is_multiple_of(10)
        }
        _ => passes(&number),
    };
    right.then_some(()).ok_or(("wrong_check_digit", None))
}

fn sums_to_5(digits: &str) -> bool {
    values(digits).iter().sum::<usize>().is_multiple_of(5)
}

/// The number of this kind that has the payload, found by trying every last character.
pub fn complete(bytes: &[u8], kind: &str) -> Result<String, Failure> {
    let payload = read_with(bytes, LIMIT - 1, kind, "0")?;
    let branch =
        kind == "fr_siret" && payload.starts_with("356000000") && payload != "3560000000004";
    let regular = kind == "fr_siret" && !branch;
    SYMBOLS
        .chars()
        .take(if kind == "in_gstin" { 36 } else { 10 })
        .map(|last| format!("{payload}{last}"))
        .filter(|number| verify(number.as_bytes(), kind).is_ok())
        .find(|number| (!branch || sums_to_5(number)) && (!regular || passes(number)))
        .ok_or(("no_such_number", None))
}

pub fn is_rounded(digits: &str) -> bool {
    digits.len() >= 16 && digits[15..].chars().all(|digit| digit == '0')
}

pub fn make(prefix: &[u8], serial: i64, total_length: i32) -> Option<String> {
    let prefix = match read(prefix, LIMIT, "") {
        Err(("empty", _)) => String::new(),
        other => other.ok()?,
    };
    let total = usize::try_from(total_length).ok().filter(|&n| n <= LIMIT)?;
    let serial = u64::try_from(serial).ok()?.to_string();
    let zeros = "0".repeat(total.checked_sub(prefix.len() + serial.len() + 1)?);
    Some(append(&format!("{prefix}{zeros}{serial}")))
}

pub fn is_alphabet(alphabet: &[u8]) -> bool {
    let fine = |(i, c): (usize, &u8)| (32..127).contains(c) && !alphabet[..i].contains(c);
    alphabet.len() >= 2 && alphabet.iter().enumerate().all(fine)
}

pub fn values_in(alphabet: &[u8], text: &[u8]) -> Option<Vec<usize>> {
    let value = |c| alphabet.iter().position(|a| a == c);
    text.iter().map(value).collect()
}

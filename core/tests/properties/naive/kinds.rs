//! The table of kinds.

use super::text::{read_number, read_payload};
use super::{Failure, digit_values, fail, passes, sum_mod_n, values_in};

const SYMBOLS: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ*@#";
const LA_POSTE: &str = "356000000";

pub fn verify(bytes: &[u8], kind: &str) -> Result<(), Failure> {
    let number = read_number(bytes, kind)?.replace('+', "");
    if !has_right_length(number.len(), kind) {
        return fail("wrong_length");
    }
    let has_century = kind == "se_personnummer" && number.len() == 12;
    let summed = if has_century { &number[2..] } else { &number };
    if summed.chars().all(|symbol| symbol == '0') {
        return fail("all_zeros");
    }
    if !has_right_check_character(&number, kind) {
        return fail("wrong_check_digit");
    }
    Ok(())
}

fn has_right_length(length: usize, kind: &str) -> bool {
    match kind {
        "il_id" => (2..=9).contains(&length),
        "ca_sin" | "fr_siren" | "cusip" => length == 9,
        "us_npi" => length == 10,
        "se_personnummer" => length == 10 || length == 12,
        "gr_amka" | "it_iva" => length == 11,
        "isin" | "figi" => length == 12,
        "card" => (12..=19).contains(&length),
        "za_id" => length == 13,
        "fr_siret" => length == 14,
        "imei" | "in_gstin" => length == 15,
        _ => panic!("there is no naive rule for {kind}"),
    }
}

fn has_right_check_character(number: &str, kind: &str) -> bool {
    let values = values_in(SYMBOLS.as_bytes(), number.as_bytes()).unwrap();
    match kind {
        "se_personnummer" if number.len() == 12 => passes(&number[2..]),
        "fr_siret" if number.starts_with(LA_POSTE) => {
            passes(number) || digit_sum(number).is_multiple_of(5)
        }
        "fr_siret" => passes(number) && passes(&number[..9]),
        "us_npi" => passes(&format!("80840{number}")),
        "isin" => passes(&String::from_iter(values.iter().map(usize::to_string))),
        "in_gstin" => sum_mod_n(&values, 36) == 0,
        "cusip" | "figi" => {
            let (check, payload) = values.split_last().unwrap();
            let mut sum = *check;
            for (place, &value) in payload.iter().enumerate() {
                let term = if place % 2 == 1 { 2 * value } else { value };
                sum += digit_sum(&term.to_string());
            }
            sum.is_multiple_of(10)
        }
        _ => passes(number),
    }
}

fn digit_sum(digits: &str) -> usize {
    digit_values(digits).iter().sum()
}

/// Tries every last character until the number is valid.
pub fn append(bytes: &[u8], kind: &str) -> Result<String, Failure> {
    let payload = read_payload(bytes, kind)?;
    // A SIRET of La Poste can be completed in several ways, and only one of them is chosen.
    let is_chosen = |number: &str| match kind {
        "fr_siret" if payload == "3560000000004" => passes(number),
        "fr_siret" if payload.starts_with(LA_POSTE) => digit_sum(number).is_multiple_of(5),
        _ => true,
    };
    let radix = if kind == "in_gstin" { 36 } else { 10 };
    for last in SYMBOLS[..radix].chars() {
        let number = format!("{payload}{last}");
        if verify(number.as_bytes(), kind).is_ok() && is_chosen(&number) {
            return Ok(number);
        }
    }
    fail("no_such_number")
}

//! Numbers as text.

use std::fmt;

use super::{Number, POWERS_OF_TEN};

impl Number {
    /// Reads `-12.50`, `.5` or `1.2e+3`, with any number of digits.
    pub fn parse(text: &str) -> Option<Self> {
        let (sign, text) = split_sign(text);
        let (mantissa, mut exponent) = match text.split_once(['e', 'E']) {
            Some((mantissa, exponent)) => (mantissa, parse_exponent(exponent)?),
            None => (text, 0),
        };
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        if whole.is_empty() && fraction.is_empty() {
            return None;
        }
        exponent -= fraction.len() as i64;
        let mut coefficient = 0;
        for byte in whole.bytes().chain(fraction.bytes()) {
            let digit = i128::from(char::from(byte).to_digit(10)?);
            if coefficient < POWERS_OF_TEN[36] {
                coefficient = coefficient * 10 + digit;
            } else {
                // Of the digits past the 37th, rounding needs only whether any is not zero.
                coefficient |= i128::from(digit != 0);
                exponent += 1;
            }
        }
        Some(Self::new(i128::from(sign) * coefficient, exponent))
    }
}

fn split_sign(text: &str) -> (i64, &str) {
    match text.strip_prefix('-') {
        Some(rest) => (-1, rest),
        None => (1, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn parse_exponent(text: &str) -> Option<i64> {
    let (sign, digits) = split_sign(text);
    let size = digits.chars().try_fold(0, |size: i64, digit| {
        Some((size * 10 + i64::from(digit.to_digit(10)?)).min(1 << 48))
    })?;
    (!digits.is_empty()).then_some(sign * size)
}

/// Plain digits, never an exponent.
impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (coefficient, exponent) = self.parts();
        let places = exponent.unsigned_abs() as usize;
        if exponent >= 0 {
            let zeros = if coefficient == 0 { 0 } else { places };
            return write!(f, "{coefficient}{}", "0".repeat(zeros));
        }
        let digits = format!("{:0>width$}", coefficient.abs(), width = places + 1);
        let (whole, fraction) = digits.split_at(digits.len() - places);
        write!(f, "{}{whole}.{fraction}", if coefficient < 0 { "-" } else { "" })
    }
}

use dashu_int::IBig;
use dashu_ratio::RBig;

use super::*;

const EDGES: [i64; 12] =
    [0, 1, -1, 2, 6, -15, 1 << 31, 3 << 61, i64::MAX, i64::MAX - 1, i64::MIN, i64::MIN + 1];

fn fractions() -> Vec<RBig> {
    let over = |n: i64| {
        EDGES.iter().filter(|&&d| d != 0).map(move |&d| RBig::from_parts_signed(n.into(), d.into()))
    };
    EDGES.into_iter().flat_map(over).collect()
}

#[test]
fn rationals_agree_with_big_numbers_around_overflow() {
    for a in fractions() {
        let x = Rational::from(a.clone());
        assert_eq!(x.floor(), a.floor().into());
        assert_eq!(x.ceiling(), a.ceil().into());
        for b in fractions() {
            let y = Rational::from(b.clone());
            assert_eq!(&x + &y, (&a + &b).into());
            assert_eq!(&x - &y, (&a - &b).into());
            assert_eq!(&x * &y, (&a * &b).into());
            assert_eq!(x.cmp(&y), a.cmp(&b));
            if !y.is_zero() {
                assert_eq!(&x / &y, (&a / &b).into());
            }
        }
    }
}

#[test]
fn integers_agree_with_wide_words_around_overflow() {
    let wide = |value: i128| Integer::from(IBig::from(value));
    for a in EDGES.map(i128::from) {
        for b in EDGES.map(i128::from) {
            assert_eq!(&wide(a) + &wide(b), wide(a + b));
            assert_eq!(&wide(a) - &wide(b), wide(a - b));
            assert_eq!(&wide(a) * &wide(b), wide(a * b));
            if b != 0 {
                assert_eq!(wide(a).div_euclid(&wide(b)), wide(a.div_euclid(b)));
                assert_eq!(wide(a).rem_euclid(&wide(b)), wide(a.rem_euclid(b)));
            }
        }
    }
}

#[test]
fn gcd_agrees_with_trial_division() {
    for a in 0..70 {
        for b in 1..70 {
            assert_eq!(Some(gcd(a, b)), (1..70).rev().find(|d| a % d == 0 && b % d == 0));
        }
    }
}

#[test]
fn decimals_are_exact() {
    let read = |text| Rational::from_decimal(text).map(|number| number.to_string());
    assert_eq!(read("10.0500").unwrap(), "201/20");
    assert_eq!(read("0.00000000000000000025").unwrap(), "1/4000000000000000000");
    assert_eq!(read("1.2.3"), None);
}

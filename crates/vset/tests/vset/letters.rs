use quickcheck::{Arbitrary, Gen};
use wspan_vset::{Alphabet, Letters, random};

/// Range ends at the edges of Unicode and on both sides of the surrogates.
const ENDS: &str = "\0\u{1}abcf\u{d7fe}\u{d7ff}\u{e000}\u{e001}\u{10fffe}\u{10ffff}";

/// The ends, and a letter of each gap between them, which stands for the whole gap.
fn probes() -> impl Iterator<Item = char> + Clone {
    ENDS.chars().chain("Adz😀".chars())
}

#[derive(Clone, Debug)]
struct Ranges(Vec<(char, char)>);

impl Arbitrary for Ranges {
    fn arbitrary(g: &mut Gen) -> Self {
        let ends: Vec<char> = ENDS.chars().collect();
        let count = *g.choose(&[0, 1, 2, 3, 5]).unwrap();
        Self((0..count).map(|_| (*g.choose(&ends).unwrap(), *g.choose(&ends).unwrap())).collect())
    }
}

impl Ranges {
    fn has(&self, letter: char) -> bool {
        self.0.iter().any(|&(low, high)| (low..=high).contains(&letter))
    }

    fn letters(&self) -> Letters {
        Letters::from_ranges(self.0.clone())
    }
}

#[test]
fn set_operations_agree_letter_by_letter() {
    fn property(a: Ranges, b: Ranges) {
        let (s, t) = (a.letters(), b.letters());
        for letter in probes() {
            assert_eq!(s.contains(letter), a.has(letter));
            assert_eq!(s.complement().contains(letter), !a.has(letter));
            assert_eq!(s.union(&t).contains(letter), a.has(letter) || b.has(letter));
            assert_eq!(s.intersection(&t).contains(letter), a.has(letter) && b.has(letter));
        }
        assert_eq!(s.intersects(&t), probes().any(|letter| a.has(letter) && b.has(letter)));
        assert_eq!(s.is_empty(), !probes().any(|letter| a.has(letter)));
        assert_eq!(s == t, probes().all(|letter| a.has(letter) == b.has(letter)));
        assert_eq!(s.union(&s.complement()), Letters::any());
    }
    random::check(3000, property as fn(_, _));
}

#[test]
fn the_surrogates_are_no_gap() {
    let (low, high) = (Letters::from('\0'..='\u{d7ff}'), Letters::from('\u{e000}'..=char::MAX));
    assert_eq!(low.union(&high), Letters::any());
    assert_eq!((low.complement(), high.complement()), (high, low));
}

#[test]
fn the_alphabet_is_the_coarsest_partition() {
    fn property(sets: Vec<Ranges>) {
        let letters: Vec<_> = sets.iter().map(Ranges::letters).collect();
        let alphabet = Alphabet::new(&letters);
        let classes = alphabet.classes();
        assert_eq!(classes.len(), alphabet.class_count());
        assert!(classes.iter().all(|class| !class.is_empty()));
        for a in probes() {
            for b in probes() {
                let alike = sets.iter().all(|set| set.has(a) == set.has(b));
                assert_eq!(alphabet.class_of(a) == alphabet.class_of(b), alike);
                assert_eq!(classes[alphabet.class_of(a)].contains(b), alike);
            }
        }
        for set in &letters {
            let inside = (0..classes.len()).filter(|&class| classes[class].intersects(set));
            assert_eq!(alphabet.classes_in(set), inside.collect::<Vec<_>>());
        }
    }
    random::check(1000, property as fn(_));
}

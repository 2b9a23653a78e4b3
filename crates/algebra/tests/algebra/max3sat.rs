use quickcheck::Gen;
use wspan_algebra::max3sat::Formula;
use wspan_semiring::{Counting, Semiring, Viterbi};
use wspan_vset::{Error, Limit, Relation, Span, Tuple, reference};

use crate::cases::{check, limits, pick};

/// Compares with the weight of every assignment, worked out from the clauses themselves.
fn matches_brute_force<K: Semiring>(g: &mut Gen, variables: usize, copies: usize) -> bool {
    let literals: Vec<i32> = (1..=variables as i32).flat_map(|it| [it, -it]).collect();
    let clauses: Vec<[i32; 3]> =
        (0..pick(g, &[0, 1, 3, 5])).map(|_| [(); 3].map(|()| pick(g, &literals))).collect();
    let formula = Formula::new(variables, clauses.clone()).unwrap();
    let automaton = formula.automaton::<K>(copies, &limits()).unwrap();
    assert!(automaton.is_functional());

    let total = variables * copies;
    let mut expected = Relation::new((1..=total).map(|index| format!("x{index}"))).unwrap();
    for bits in 0..1usize << total {
        let tuple: Tuple = (0..total).map(|at| Span::new(at, at + (bits >> at & 1))).collect();
        let mut weight = K::one();
        for (copy, assignment) in formula.assignments(&tuple).iter().enumerate() {
            let value =
                |literal: i32| bits >> (copy * variables + literal.unsigned_abs() as usize - 1) & 1 == 1;
            let satisfied =
                clauses.iter().filter(|clause| clause.iter().any(|&it| value(it) == (it > 0))).count();
            assert_eq!(formula.satisfied(assignment), satisfied);
            weight = weight.times(&Counting::from(satisfied as u64).evaluate());
        }
        expected.add(tuple, weight).unwrap();
    }
    assert_eq!(reference::evaluate(&automaton, &formula.document(copies)), expected);
    assert!(reference::evaluate(&automaton, &(formula.document(copies) + "a")).is_empty());
    !expected.is_empty()
}

#[test]
fn an_assignment_weighs_its_satisfied_clauses() {
    check(40, |g, _| matches_brute_force::<Counting>(g, 5, 1));
    check(10, |g, _| matches_brute_force::<Viterbi>(g, 5, 1));
}

#[test]
fn copies_multiply() {
    check(20, |g, _| matches_brute_force::<Counting>(g, 3, 2));
    check(10, |g, _| matches_brute_force::<Counting>(g, 2, 3));
}

#[test]
fn bad_formulas_are_refused() {
    for literal in [0, 4, -4, i32::MIN] {
        let message = Formula::new(3, [[1, 2, literal]]).unwrap_err().to_string();
        assert_eq!(message, format!("the literal {literal} names none of the variables 1 to 3"));
    }
    let huge = Formula::new(3, [[1, 2, 3]]).unwrap().automaton::<Counting>(usize::MAX, &limits());
    assert!(matches!(huge, Err(Error::Limit(Limit::Variables, _))));
}

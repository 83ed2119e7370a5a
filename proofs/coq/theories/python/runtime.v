(* What the generated steps take for granted: comparisons, rules, heaps and loops. *)
Require Export OKP.python.arithmetic.

Notation "a <? b" := (is_less a b) (at level 70).
Notation "a <=? b" := (is_at_most a b) (at level 70).
Notation "a =? b" := (is_equal a b) (at level 70).
Notation "a >? b" := (is_less b a) (at level 70, only parsing).
Notation "a >=? b" := (is_at_most b a) (at level 70, only parsing).
Notation "a <>? b" := (negb (is_equal a b)) (at level 70, only parsing).

(* algorithms/rule.py: [start] is given 0, and [step] a state, a value and a weight. *)
Record Rule := { State : Type; start : R -> State; step : State -> R -> R -> R * State }.

(* A list under Python's heapq is modelled by the sorted list of its entries. *)
Fixpoint tuple_less (a b : list R) : bool :=
  match a, b with
  | x :: a', y :: b' => if x =? y then tuple_less a' b' else x <? y
  | _, _ => false
  end.

Section Heap.
  Context {Entry : Type}.
  Definition is_nonempty (heap : list Entry) := match heap with [] => false | _ => true end.
  Definition first (if_empty : Entry) heap := hd if_empty heap.
  Definition replace_first heap (entry : Entry) := entry :: tl heap.
  Definition heappop (if_empty : Entry) heap := (hd if_empty heap, tl heap).
  Fixpoint heappush (fields : Entry -> list R) heap entry :=
    match heap with
    | [] => [entry]
    | lowest :: rest =>
      if tuple_less (fields entry) (fields lowest) then entry :: heap
      else lowest :: heappush fields rest entry
    end.
End Heap.

(* None if the loop has not ended after this many turns. *)
Fixpoint while_loop {X} (turns : nat) (test : X -> bool) (body : X -> X) (x : X) : option X :=
  if test x then match turns with O => None | S fewer => while_loop fewer test body (body x) end
  else Some x.

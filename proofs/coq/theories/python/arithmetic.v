(* Python's numbers are read as reals, and its comparisons as these tests. *)
From Coq Require Export Bool List Reals.
Export ListNotations.
#[global] Open Scope R_scope.

Definition is_less (a b : R) : bool := if Rlt_dec a b then true else false.
Definition is_at_most (a b : R) : bool := if Rle_dec a b then true else false.
Definition is_equal (a b : R) : bool := if Req_EM_T a b then true else false.

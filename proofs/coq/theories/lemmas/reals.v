(* Case analysis, quotients and logarithms. *)
From Coq Require Export Lra.
Require Export OKP.python.runtime.

Lemma less_spec a b : BoolSpec (a < b) (b <= a) (a <? b).
Proof. unfold is_less. destruct Rlt_dec; constructor; lra. Qed.
Lemma at_most_spec a b : BoolSpec (a <= b) (b < a) (a <=? b).
Proof. unfold is_at_most. destruct Rle_dec; constructor; lra. Qed.
Lemma equal_spec a b : BoolSpec (a = b) (a <> b) (a =? b).
Proof. unfold is_equal. destruct Req_EM_T; constructor; lra. Qed.
Lemma min_spec a b : a <= b /\ Rmin a b = a \/ b < a /\ Rmin a b = b.
Proof. unfold Rmin. destruct Rle_dec; lra. Qed.
Lemma max_spec a b : a <= b /\ Rmax a b = b \/ b < a /\ Rmax a b = a.
Proof. unfold Rmax. destruct Rle_dec; lra. Qed.

(* Splits on each comparison in the goal, and drops the cases that cannot be. *)
Ltac compare :=
  repeat (match goal with
          | |- context [?a <? ?b] => destruct (less_spec a b)
          | |- context [?a <=? ?b] => destruct (at_most_spec a b)
          | |- context [?a =? ?b] => destruct (equal_spec a b)
          end; try (exfalso; lra)).

(* Splits on each minimum and maximum in the goal, innermost first. *)
Ltac plain t := lazymatch t with context [Rmin] => fail | context [Rmax] => fail | _ => idtac end.
Ltac extremes :=
  repeat (match goal with
          | |- context [Rmin ?a ?b] => plain a; plain b; destruct (min_spec a b) as [[? ->] | [? ->]]
          | |- context [Rmax ?a ?b] => plain a; plain b; destruct (max_spec a b) as [[? ->] | [? ->]]
          end; try (exfalso; lra)).

Lemma product_nonneg a b : 0 <= a -> 0 <= b -> 0 <= a * b.
Proof. apply Rmult_le_pos. Qed.

(* Gives lra the one nonlinear fact that it needs. *)
Tactic Notation "product" constr(a) constr(b) :=
  assert (0 <= a * b) by (apply product_nonneg; lra).

Lemma div_le a b c : 0 < b -> a <= c * b -> a / b <= c.
Proof. intros. apply Rmult_le_reg_r with b; [lra |]. replace (a / b * b) with a by (field; lra). lra. Qed.
Lemma le_div a b c : 0 < b -> c * b <= a -> c <= a / b.
Proof. intros. apply Rmult_le_reg_r with b; [lra |]. replace (a / b * b) with a by (field; lra). lra. Qed.
Lemma div_times a b : 0 < b -> a / b * b = a.
Proof. intros. field. lra. Qed.
Lemma div_within a b : 0 < b -> 0 <= a <= b -> 0 <= a / b <= 1.
Proof. split; [apply le_div | apply div_le]; lra. Qed.
Lemma inverse_le a b : 0 < a <= b -> 0 < 1 / b <= 1 / a.
Proof. split; [apply Rdiv_lt_0_compat; lra |]. pose proof (Rinv_le_contravar a b). lra. Qed.

Lemma le_by_any_margin a b : (forall margin, 0 < margin < 1 -> a <= b + margin) -> a <= b.
Proof.
  intros H. destruct (Rle_dec a b); [easy |].
  generalize (H (Rmin (1 / 2) ((a - b) / 2))). extremes; lra.
Qed.

Lemma large_multiple a b : 0 < b -> exists n, 0 < INR n /\ a <= INR n * b.
Proof.
  intros. destruct (archimed_cor1 (b / Rmax 1 a)) as (n & small & N%lt_0_INR);
    [apply Rdiv_lt_0_compat; extremes; lra |].
  exists n. split; [easy |]. apply Rle_trans with (Rmax 1 a); [apply Rmax_r |].
  assert (0 < Rmax 1 a) by (extremes; lra). product (INR n) (Rmax 1 a).
  product (INR n * Rmax 1 a) (b / Rmax 1 a - / INR n).
  replace (_ * (b / _ - _)) with (INR n * b - Rmax 1 a) in * by (field; lra). lra.
Qed.

Lemma exp_monotone a b : a <= b -> exp a <= exp b.
Proof. intros [H | ->]; [left; now apply exp_increasing | lra]. Qed.
Lemma ln_monotone a b : 0 < a <= b -> ln a <= ln b.
Proof. intros [? [H | ->]]; [left; now apply ln_increasing | lra]. Qed.
Lemma ln_div a b : 0 < a -> 0 < b -> ln (a / b) = ln a - ln b.
Proof. intros. unfold Rdiv. rewrite ln_mult, ln_Rinv; auto using Rinv_0_lt_compat. Qed.
Lemma ln_ratio_nonneg a b : 0 < a <= b -> 0 <= ln (b / a).
Proof. intros H. rewrite ln_div by lra. apply ln_monotone in H. lra. Qed.

Lemma ln_gap a b : 0 < a -> 0 < b -> 1 - a / b <= ln b - ln a.
Proof.
  intros. pose proof (exp_ineq1_le (ln (a / b))) as E.
  rewrite exp_ln, ln_div in E by auto using Rdiv_lt_0_compat. lra.
Qed.

Lemma exp_tangent a b : exp b - exp a <= exp b * (b - a).
Proof.
  replace (exp a) with (exp b * exp (a - b)) by (rewrite <- exp_plus; f_equal; lra).
  pose proof (exp_ineq1_le (a - b)). pose proof (exp_pos b).
  product (exp b) (exp (a - b) - (1 + (a - b))). lra.
Qed.

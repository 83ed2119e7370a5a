(* Two algorithms that meet the hypotheses of the lower bounds. They do not depend on the shipped steps. *)
Require Import OKP.lemmas.runs.

Definition first_come : algorithm :=
  fun seen i => Rmin 1 (total weight (seen ++ [i])) - Rmin 1 (total weight seen).

Lemma first_come_competitive promise : competitive first_come (fun I => values_in 1 2 I /\ promise I) 2.
Proof.
  apply competitive_by_packings. intros I V [B _].
  assert (run : feasible first_come I /\ filled first_come I = Rmin 1 (total weight I) /\
                filled first_come I <= ALG first_come I).
  { induction I as [| i I IH] using rev_ind; [split; [apply feasible_nil | cbn; extremes; lra] |].
    apply Forall_snoc in V as [V ?], B as [B ?]. destruct (IH V B) as (? & fill & earned).
    assert (0 <= first_come I i <= weight i /\
    filled first_come I + first_come I i = Rmin 1 (total weight I + weight i)).
    { rewrite fill. unfold first_come. rewrite total_snoc. extremes; lra. }
    rewrite feasible_snoc, filled_snoc, ALG_snoc, total_snoc.
    pose proof (Rmin_l 1 (total weight I + weight i)).
    product (value i - 1) (first_come I i). split; [split; [easy |] |]; lra. }
  destruct run as (? & fill & earned). split; [easy |]. intros xs [within fits].
  assert (profit I xs <= 2 * total (fun x => x) xs /\ total (fun x => x) xs <= total weight I).
  { clear - within B. unfold profit. induction within as [| i x I xs ? ? IH]; simpl; [lra |].
    apply Forall_cons_iff in B as [? B]. specialize (IH B). product (2 - value i) x. lra. }
  revert fill. extremes; lra.
Qed.

Lemma first_come_robust : robust first_come 1 2 2.
Proof. now apply (competitive_on_fewer _ _ _ _ (first_come_competitive (fun _ => True))). Qed.

Definition halving : algorithm := fun seen i =>
  ((if 1 <? value i then weight i else 0)
    + Rmin 1 (weight_at (seen ++ [i]) 1) - Rmin 1 (weight_at seen 1)) / 2.

Lemma halving_competitive : competitive halving (critical_in 1 1) 2.
Proof.
  apply competitive_by_packings. intros I V C%critical_in_point.
  assert (run : weight_above I 1 < 1 -> feasible halving I /\
    2 * filled halving I = weight_above I 1 + Rmin 1 (weight_at I 1) /\
    2 * ALG halving I = profit_above I 1 + Rmin 1 (weight_at I 1)).
  { clear C. induction I as [| i I IH] using rev_ind; [split; [apply feasible_nil | cbn; extremes; lra] |].
    apply Forall_snoc in V as [V ?].
    rewrite feasible_snoc, filled_snoc, ALG_snoc, weight_above_snoc, profit_above_snoc.
    intros light. destruct (IH V) as (? & fill & earned); [revert light; compare; lra |].
    revert light fill earned. unfold halving at 3 4 5 7 9 11. rewrite weight_at_snoc.
    compare; try (replace (value i) with 1 by lra); extremes; intros; (split; [split; [easy |] |]); lra. }
  destruct run as (? & _ & ?); [apply C |]. split; [easy |]. intros xs P.
  pose proof (profit_at_most_critical I 1 xs V C P). lra.
Qed.

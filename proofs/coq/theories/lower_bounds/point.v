(* The item (p, omega), alone or followed by almost a whole unit of a far higher value. *)
Require Import OKP.lower_bounds.envelope OKP.lower_bounds.examples.

Lemma jump_keeps_critical p omega V w : 0 < p < V -> 0 < omega -> 0 <= w < 1 ->
  critical_is p omega [Item p omega; Item V w].
Proof.
  intros. split; [split; [split |] |].
  - exists (Item p omega). simpl. repeat split; auto.
  - unfold weight_above. simpl. compare; lra.
  - intros v [(i & [<- | [<- | []]] & _ & <-) _]; simpl; lra.
  - unfold weight_at. simpl. compare; lra.
Qed.

Theorem proof : point_lower.
Proof.
  split.
  - intros p omega A c (P & W & C). destruct (one_item p omega P W) as (V1 & _ & alone & _).
    pose proof (competitive_at_least_one _ _ _ p omega C P W alone).
    assert (0 < Rmin 1 omega <= omega /\ Rmin 1 omega <= 1) by (extremes; lra). set (m := Rmin 1 omega) in *.
    apply le_by_any_margin. intros margin ?. set (e := margin / 2). assert (0 < e < 1 / 2) by (unfold e; lra).
    assert (p < p / e) by (pose proof (div_times p e); nra).
    pose proof (jump_keeps_critical p omega (p / e) (1 - e) ltac:(lra) W ltac:(lra)) as jump.
    pose proof (valid_snoc _ (p / e) (1 - e) V1 ltac:(lra) ltac:(lra)) as V2.
    pose proof (keeps_up_with_last _ _ _ [] p omega m C V1 alone ltac:(lra) ltac:(lra)) as early.
    pose proof (keeps_up_with_last _ _ _ _ _ _ (1 - e) C V2 jump ltac:(lra) ltac:(lra)) as late.
    destruct (C _ V2 jump) as [[_ fits] _]. unfold ALG, profit in early, late. simpl in early, late, fits.
    set (x := A [] _) in *. set (y := A [_] _) in *.
    assert (m <= c * x) by (apply Rmult_le_reg_l with p; lra).
    assert (1 - e <= c * (e * x + y)).
    { apply Rmult_le_reg_l with (p / e); [lra |]. apply (Rle_trans _ _ _ late). right. field. lra. }
    product c (1 - x - y). product (1 - e) (c * x - m). product e (1 - m). unfold e in *. lra.
  - exists 1, 1, halving, 2. do 2 (split; [lra |]). apply (competitive_on_fewer _ _ _ _ halving_competitive).
    intros I [C _]. exists 1. split; [easy | lra].
Qed.

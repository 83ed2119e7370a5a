(* From the books to the two guarantees. *)
Require Import OKP.pursuit.loop.
Require OKP.well_defined.

Lemma over_scale c g T : over (fun o h => c * g o h) T = c * over g T.
Proof. unfold over. rewrite <- total_scale. apply total_eq. intros. lra. Qed.
Lemma over_plus f g T : over (fun o h => f o h + g o h) T = over f T + over g T.
Proof. unfold over. rewrite <- total_plus. apply total_eq. intros. lra. Qed.

Section Books.
  Context {t I T floor z P} (setting : reachable t) (V : valid I) (B : @books t I T floor z P).

  Lemma segments_are_the_optimum xs : packing I xs -> profit I xs <= over (fun o _ => o) T.
  Proof.
    intros packs. destruct B as [F S one _ _ _ all].
    apply (Rle_trans _ _ _ (weak_duality I xs floor F packs)).
    change (surplus I floor) with (offered (fun o => Rmax 0 (o - floor)) I).
    rewrite <- all by (intros; extremes; lra).
    rewrite <- (Rmult_1_r floor) at 1. rewrite <- one, <- over_scale, <- over_plus.
    apply (over_le _ _ _ _ S). intros s _ _ [? _]. extremes; lra.
  Qed.

  Lemma holds_share share xs : 0 <= share -> packing I xs ->
    (forall s, In s T -> 0 < Segment_weight s ->
    @holds_its_share t floor (Segment_value s) (Segment_held s) ->
       share * Segment_value s <= Segment_held s) -> share * profit I xs <= P.
  Proof.
    intros N packs%segments_are_the_optimum each. apply (Rle_trans _ _ _ (Rmult_le_compat_l _ _ _ N packs)).
    rewrite <- over_scale, <- (profit_is_held _ _ _ _ _ B).
    exact (over_le _ _ _ _ (all_sound _ _ _ _ _ B) each).
  Qed.

  Lemma floor_below_critical p : critical_value I p -> floor <= p.
  Proof.
    intros C. destruct (critical_value_nonneg I p V C). destruct C as [[_ light] _].
    destruct B as [_ S one _ _ only _]. apply Rnot_lt_le. intros ?. apply (Rlt_not_le _ _ light).
    apply Rle_trans with (over (fun o _ => if p <? o then 1 else 0) T).
    - rewrite <- one at 1. apply (over_le _ _ _ _ S). intros s _ _ [? _]. compare; lra.
    - eapply Rle_trans; [apply only; intros; compare; lra |]. itemwise V. compare; lra.
  Qed.

  (* A segment of real items below p would leave room at p, and then no weight is offered below p. *)
  Lemma no_segment_below_critical p s : critical_value I p -> In s T -> 0 < Segment_weight s ->
    0 < Segment_value s < p -> False.
  Proof.
    intros C member W ?. destruct B as [_ S one _ _ only all].
    assert (floor <= Segment_value s) by now apply (Forall_member S member).
    set (below o := if (0 <? o) && (o <? p) then 1 else 0). set (others o := if p <=? o then 1 else 0).
    assert (Below : forall o, 0 <= below o) by (intros; unfold below; destruct (_ && _); lra).
    assert (0 < over (fun o _ => below o) T).
    { eapply Rlt_le_trans; [| apply total_member with (2 := member)]; cbv beta.
      - unfold below. compare. simpl. lra.
      - intros x Hx. apply product_nonneg; [apply (Forall_member S Hx) | easy]. }
    destruct (full_or_nothing_below I p V C) as [full | nothing].
    - assert (weight_above I p + weight_at I p = over (fun o _ => others o) T).
      { rewrite all by (intros; unfold others; compare; lra). unfold weight_above, weight_at.
        rewrite <- total_plus. itemwise V. unfold others. compare; lra. }
      enough (over (fun o _ => below o) T + over (fun o _ => others o) T <= over (fun _ _ => 1) T) by lra.
      rewrite <- over_plus. apply (over_le _ _ _ _ S). intros x _ _ _.
      unfold below, others. compare; simpl; lra.
    - assert (offered below I = 0).
      { rewrite <- (total_zero I). itemwise V. unfold below.
        compare; simpl; try lra. rewrite nothing; auto; lra. }
      specialize (only below Below ltac:(unfold below; compare; easy)). lra.
  Qed.
End Books.

Lemma F_makes_reachable L U l u eta gamma F : frontier_setting L U l u eta gamma ->
  is_F L U l u eta gamma F -> F <= 1 -> reachable (Targets L U l u (1 / eta) (1 / gamma)).
Proof.
  intros (? & ? & ?) [_ highest] ?. pose proof (inverse_le eta gamma ltac:(lra)).
  pose proof (inverse_le 1 eta ltac:(lra)).
  split; simpl; [lra |]. intros V ?. assert (fits : load L U l u eta gamma V <= F) by eauto.
  unfold load in fits. rewrite (ln_div l), (ln_div u) in fits by lra. unfold ramp, tail. simpl. compare.
  rewrite <- (ln_div (U * _)) by (apply Rmult_lt_0_compat; lra).
  replace (U * (1 / gamma) / (1 / eta * V)) with (U * eta / (gamma * V)) by (field; lra). lra.
Qed.

Theorem proof : pursuit_optimal.
Proof.
  split.
  - intros L U l u eta gamma F (ranges & maximum & fits) pursuit.
    pose proof (F_makes_reachable _ _ _ _ _ _ _ ranges maximum fits) as setting.
    pose proof (proj1 setting) as shares.
    destruct ranges as (_ & _ & ?). simpl in shares.
    assert (unshare : forall c x y, 0 < c -> 1 / c * x <= y -> x <= c * y).
    { intros c x y ? ?. rewrite <- (div_times x c) by easy. product c (y - x / c). lra. }
    split; apply competitive_by_packings.
    + intros I V (inside & p & C & ?). destruct (run setting I V inside) as (? & _ & _ & floor & B).
      split; [easy |]. intros xs packs. apply unshare; [lra |]. apply (holds_share B); [lra | easy |].
      intros s member W (_ & range & ? & trusted). simpl in *. pose proof (floor_below_critical V B p C).
      pose proof (no_segment_below_critical V B p s C member W).
      destruct range as [E | ?]; [rewrite E in * |]; lra.
    + intros I V inside. destruct (run setting I V inside) as (? & _ & _ & floor & B).
      split; [easy |]. intros xs packs. apply unshare; [lra |]. apply (holds_share B); [lra | easy |].
      now intros s _ _ (_ & _ & ? & _).
  - assert (ranges : frontier_setting 1 4 2 2 4 8) by (unfold frontier_setting; lra).
    destruct (well_defined.F_exists _ _ _ _ _ _ ranges) as [F maximum]. exists 1, 4, 2, 2, 4, 8, F.
    do 2 (split; [easy |]). destruct maximum as [(V & ? & <-) _]. unfold load. rewrite !ln_div by lra.
    pose proof (ln_gap 2 1). pose proof (ln_monotone (4 * 4) (8 * V)).
    pose proof (div_within 2 V). extremes; lra.
Qed.

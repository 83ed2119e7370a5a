(* IPA is a / (a + 1) of its inner algorithm on the interval, and 1 / (a + 1) of everything above it. *)
Require Import OKP.lemmas.runs.
Require OKP.zcl.

Section Inner.
  Variables (l u a : R) (inner : Rule).
  Hypothesis interval : 0 < l <= u.
  Hypothesis inner_competitive : competitive (play inner) (values_in l u) a.
  Let IPA := IPARule l u inner a.

  Definition inside := filter (fun i => (l <=? value i) && (value i <=? u)).

  Lemma a_at_least_one : 1 <= a.
  Proof.
    apply (competitive_at_least_one _ _ _ l 1 inner_competitive); try lra. constructor; [simpl; lra | easy].
  Qed.

  Lemma inner_run I : valid I ->
    feasible (play inner) (inside I) /\
    forall xs, packing (inside I) xs -> profit (inside I) xs <= a * ALG (play inner) (inside I).
  Proof.
    intros V. apply (proj1 (competitive_by_packings _ _ _) inner_competitive);
      apply Forall_forall; intros i [member kept]%filter_In; [apply (valid_member V member) |].
    revert kept. compare; easy.
  Qed.

  Definition invariant I (state : State IPA) z P :=
    state = IPAState z (state_after inner (inside I)) /\ z <= 1 /\
    (weight_above I u <= 1 ->
     (a + 1) * z = a * filled (play inner) (inside I) + weight_above I u /\
     (a + 1) * P = a * ALG (play inner) (inside I) + profit_above I u).

  Lemma step_keeps I state z P v w : valid I -> 0 <= v -> 0 <= w -> invariant I state z P ->
    let '(x, next) := IPARule_step IPA state v w in
    0 <= x <= w /\ z + x <= 1 /\ invariant (I ++ [Item v w]) next (z + x) (P + v * x).
  Proof.
    intros V ? ? (-> & ? & split). pose proof a_at_least_one.
    generalize (proj1 (inner_run _ (valid_snoc I v w V ltac:(easy) ltac:(easy)))).
    unfold invariant, IPARule_step, inside. rewrite weight_above_snoc, profit_above_snoc, filter_app.
    fold (inside I). cbn - [fit]. compare; cbn - [fit]; rewrite ?app_nil_r, ?Rplus_0_r.
    - (* below the interval *)
      intros _. rewrite Rmult_0_l, Rmult_0_r, !Rplus_0_r. repeat split; try lra; now apply split.
    - (* above it *)
      intros [_ fits]. fold (filled (play inner) (inside I)) in fits.
      product a (1 - filled (play inner) (inside I)).
      pose proof (div_times w (a + 1) ltac:(lra)) as share. set (q := w / (a + 1)) in *.
      assert (0 <= q) by (apply le_div; lra). product q a.
      destruct (fit_spec q z) as (x & -> & E). assert (0 <= x <= q /\ x <= 1 - z) by (subst x; extremes; lra).
      split; [| split; [| split; [easy | split]]]; try lra. intros ?. destruct split; [lra |].
      rewrite Rmin_left in E by (apply div_le; lra). subst x. rewrite <- share. lra.
    - (* inside it *)
      rewrite feasible_snoc, filled_snoc, ALG_snoc, state_after_snoc.
      change (play inner (inside I) (Item v w)) with (fst (step inner (state_after inner (inside I)) v w)).
      cbn [value weight]. destruct (step inner _ v w) as [t next]. cbn [fst snd]. intros (_ & ? & ?).
      product a (1 - (filled (play inner) (inside I) + t)).
      pose proof (div_within a (a + 1) ltac:(lra) ltac:(lra)).
      product t (a / (a + 1)). product t (1 - a / (a + 1)).
      assert (share : (a + 1) * (t * (a / (a + 1))) = a * t) by (field; lra).
      set (q := t * (a / (a + 1))) in *.
      destruct (fit_spec q z) as (x & -> & E). assert (0 <= x <= q /\ x <= 1 - z) by (subst x; extremes; lra).
      split; [| split; [| split; [easy | split]]]; try (unfold q in *; lra).
      intros ?. destruct split; [lra |].
      rewrite Rmin_left in E by (apply Rmult_le_reg_l with (a + 1); lra). subst x.
      pose proof (f_equal (Rmult v) share). lra.
  Qed.

  Lemma run I : valid I ->
    feasible (play IPA) I /\ invariant I (state_after IPA I) (filled (play IPA) I) (ALG (play IPA) I).
  Proof.
    intros V. apply (run_induction IPA (fun _ => True)); auto using Forall_any.
    - split; [easy |]. cbn. lra.
    - intros. now apply step_keeps.
  Qed.

  (* The optimum takes nothing below l, and what it takes inside the interval is a packing of that part. *)
  Lemma ipa_competitive : competitive (play IPA) (critical_in l u) (a + 1).
  Proof.
    apply competitive_by_packings. intros I V (p & C & ?). destruct (run I V) as (F & _ & _ & split).
    split; [easy |]. intros xs P. destruct (greedy_is_best I p V C) as (share & S & fits & best).
    pose proof (weight_above_falls I p u V ltac:(lra)). pose proof (proj2 (proj1 C)).
    assert (part : packing (inside I) (map (greedy p share) (inside I))).
    { apply packing_map.
      - intros i [member _]%filter_In. apply greedy_within; [easy | apply (valid_member V member)].
      - unfold inside. rewrite total_filter. eapply Rle_trans; [| exact fits].
        itemwise V. pose proof (greedy_within p share i S). destruct (_ && _); lra. }
    apply (inner_run I V) in part. rewrite profit_map in part. specialize (best xs P).
    enough (total (fun i => value i * greedy p share i) I <=
            total (fun i => value i * greedy p share i) (inside I) + profit_above I u) by lra.
    unfold inside, profit_above. rewrite total_filter, <- total_plus.
    itemwise V. unfold greedy. compare; simpl; lra.
  Qed.
End Inner.

Theorem proof : ipa_ratio.
Proof.
  split; split.
  - intros l u inner a [interval C]. split; [intros I V; now apply run | now apply ipa_competitive].
  - exists 1, 2, (fractional_zcl 1 2), (1 + ln (2 / 1)). split; [| apply zcl.zcl_competitive]; lra.
  - intros l u interval IPA. pose proof (zcl.zcl_competitive l u interval) as C.
    pose proof (ln_ratio_nonneg l u interval). split; [intros I V; now apply (run l u _ _ interval C) |].
    apply ratio_by_one_item with l 1; try lra.
    + replace (2 + _) with (1 + ln (u / l) + 1) by lra. exact (ipa_competitive l u _ _ interval C).
    + exists l. split; [apply (one_item l 1) |]; lra.
    + generalize (zcl.first_amount l u interval). unfold IPA, play.
      cbn - [fractional_zcl]. unfold IPARule_step.
      cbn - [fractional_zcl]. compare. destruct FractionalZCL_step. cbn. unfold steps.zcl_ratio. intros ->.
      replace (1 / _ * _) with (1 / (2 + ln (u / l))) by (field; lra).
      rewrite (Rmin_left 1 1) by lra. apply Rmin_left, div_le; lra.
  - exists 1, 2. lra.
Qed.

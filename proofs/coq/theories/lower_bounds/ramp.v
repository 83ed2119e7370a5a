(* The hard inputs: ramps of rising values in unit weights, and a jump that keeps the critical value. *)
Require Export OKP.lower_bounds.envelope.

(* The instance ends in a whole unit of its highest value, s. *)
Definition topped L s I := exists J, I = J ++ [Item s 1] /\ valid I /\ values_in L s I.

Lemma values_in_wider L s v I : values_in L s I -> s <= v -> values_in L v I.
Proof. intros H ?. eapply Forall_impl; [| exact H]. simpl. intros. lra. Qed.

Lemma extended L s v w I : valid I -> values_in L s I -> 0 < L <= s -> s <= v -> 0 <= w ->
  valid (I ++ [Item v w]) /\ values_in L v (I ++ [Item v w]).
Proof.
  intros. split; [apply valid_snoc; auto; lra |].
  apply Forall_snoc. split; [now apply (values_in_wider L s) | simpl; lra].
Qed.

Lemma topped_next L s v I :
  valid I /\ values_in L s I -> 0 < L <= s -> s <= v -> topped L v (I ++ [Item v 1]).
Proof. intros [] ? ?. exists I. split; [easy | apply (extended L s); auto; lra]. Qed.

Lemma topped_within L s I : topped L s I -> valid I /\ values_in L s I.
Proof. now intros (? & _ & ?). Qed.

Lemma critical_at_unit I p : valid I -> In (Item p 1) I -> weight_above I p < 1 -> critical_value I p.
Proof.
  intros V member ?. split; [split; [exists (Item p 1); simpl; auto with real | easy] |].
  intros v [_ light]. apply Rnot_lt_le. intros ?. apply (Rlt_not_le _ _ light).
  eapply Rle_trans; [| apply total_member with (2 := member)]; cbv beta.
  - simpl. compare; lra.
  - intros i Hi. pose proof (valid_member V Hi). compare; lra.
Qed.

Lemma topped_critical L s I : topped L s I -> critical_value I s.
Proof.
  intros (J & -> & V & B). apply critical_at_unit; auto with datatypes.
  rewrite (weight_above_top _ L s); auto; lra.
Qed.

Lemma earns_share A promise c (family : list item -> Prop) v w :
  competitive A promise c -> 0 < c -> 0 <= w <= 1 ->
  (forall I, family I -> exists J, I = J ++ [Item v w] /\ valid I /\
  promise I) -> earns A family (1 / c * (v * w)).
Proof.
  intros C ? ? ends I (J & -> & V & P)%ends. split; [now apply C |].
  pose proof (keeps_up_with_last A promise c J v w w C V P).
  enough (v * w / c <= ALG A (J ++ [Item v w])) by lra.
  apply div_le; lra.
Qed.

Lemma robust_on_ramp A L U gamma s : robust A L U gamma -> 0 < gamma -> s <= U ->
  earns A (topped L s) (1 / gamma * s).
Proof.
  intros C ? ?. rewrite <- (Rmult_1_r s) at 2. apply (earns_share _ _ _ _ s 1 C); try lra.
  intros I (J & ? & ? & ?). eauto using values_in_wider.
Qed.

Lemma consistent_on_ramp A L U l u eta s : consistent A L U l u eta -> 0 < eta -> l <= s <= u -> u <= U ->
  earns A (topped L s) (1 / eta * s).
Proof.
  intros C ? ? ?. rewrite <- (Rmult_1_r s) at 2. apply (earns_share _ _ _ _ s 1 C); try lra.
  intros I T. pose proof (topped_critical L s I T). destruct T as (J & ? & ? & ?).
  exists J. repeat split; [easy .. | apply (values_in_wider L s); auto; lra | now exists s].
Qed.

Lemma ramp_starts A L : 0 < L -> forced A (topped L L) L 0.
Proof. intros. apply forced_first with 1; [easy |]. exists []. destruct (one_item L 1); [lra .. | tauto]. Qed.

(* Each of n steps multiplies the value by exp d, and wastes at least share (d - d^2). *)
Lemma ramp {A L a c} b share : forced A (topped L a) a c -> 0 < L <= a -> a <= b -> 0 <= share ->
  (forall s, a <= s <= b -> earns A (topped L s) (share * s)) ->
  forced A (topped L b) b (c + share * ln (b / a)).
Proof.
  intros start ? ? ? E. pose proof (ln_ratio_nonneg a b ltac:(lra)).
  assert (top : a * exp (ln (b / a)) = b) by (rewrite exp_ln by (apply Rdiv_lt_0_compat; lra); field; lra).
  set (span := ln (b / a)) in *.
  assert (steps : forall d n, 0 <= d -> INR n * d <= span ->
    forced A (topped L (a * exp (INR n * d))) (a * exp (INR n * d)) (c + share * (INR n * (d - d * d)))).
  { intros d n D. induction n as [| n IH]; intros below.
    { simpl. now rewrite !Rmult_0_l, exp_0, Rmult_1_r, Rmult_0_r, Rplus_0_r. }
    rewrite S_INR in *. pose proof (pos_INR n). product (INR n) d. specialize (IH ltac:(lra)).
    replace ((INR n + 1) * d) with (INR n * d + d) by lra. rewrite exp_plus, <- Rmult_assoc.
    pose proof (exp_ineq1_le d). pose proof (exp_ineq1_le (INR n * d)).
    pose proof (exp_monotone (INR n * d) span).
    product a (exp (INR n * d) - 1). product a (exp span - exp (INR n * d)).
    set (s := a * exp (INR n * d)) in *. assert (S : a <= s <= b) by (unfold s; lra). product s (exp d - 1).
    eapply forced_weaken.
    - apply (forced_next _ (s * exp d) 1 IH (E s S)); [lra |].
      intros I T%topped_within. apply (topped_next L s); auto; lra.
    - replace (share * s * _) with (share * (1 - 1 / exp d)) by (field; lra).
      assert (1 / exp d <= 1 - d + d * d).
      { apply div_le; [lra |].
        assert (0 <= 1 - d + d * d) by (clear; pose proof (Rle_0_sqr (d - 1 / 2)); unfold Rsqr in *; lra).
        product (1 - d + d * d) (exp d - (1 + d)). product d d. product (d * d) d. lra. }
      product share (1 - d + d * d - 1 / exp d). lra. }
  apply forced_in_the_limit. intros margin M.
  destruct (large_multiple (share * span * span) margin M) as (n & N & many).
  assert (whole : INR n * (span / INR n) = span) by (field; lra).
  specialize (steps (span / INR n) n ltac:(apply le_div; lra) ltac:(lra)). rewrite whole, top in steps.
  apply (forced_weaken _ _ _ _ _ steps).
  replace (share * (INR n * _)) with (share * span - share * span * span / INR n) by (field; lra).
  assert (share * span * span / INR n <= margin) by (apply div_le; lra). lra.
Qed.

(* A ramp to u, and then almost a whole unit at V. *)
Definition jumped L u V w I := exists J, I = J ++ [Item V w] /\ topped L u J.

Lemma jumped_within L u V w I :
  jumped L u V w I -> 0 < L <= u -> u <= V -> 0 <= w -> valid I /\ values_in L V I.
Proof. intros (J & -> & []%topped_within) ? ? ?. now apply (extended L u). Qed.

Lemma consistent_on_jump A L U l u eta V w : consistent A L U l u eta -> 0 < eta ->
  0 < L <= l -> l <= u <= V -> V <= U -> 0 < w < 1 -> earns A (jumped L u V w) (1 / eta * (V * w)).
Proof.
  intros C ? ? ? ? ?. apply (earns_share _ _ _ _ V w C); try lra. intros I jump.
  destruct (jumped_within _ _ _ _ _ jump); try lra. destruct jump as (J & -> & K & -> & _ & B).
  eexists. repeat split; [easy | now apply (values_in_wider L V) |]. exists u. split; [| lra].
  apply critical_at_unit; [easy | auto with datatypes |].
  rewrite weight_above_snoc, (weight_above_top _ L u) by (auto; lra). simpl. compare; lra.
Qed.

(* From a ramp that has reached l: on to u, and the jump. *)
Lemma ramp_and_jump {A L U l u eta c} V w :
  forced A (topped L l) l c -> consistent A L U l u eta -> 0 < eta ->
  0 < L <= l -> l <= u <= V -> V <= U -> forced A (jumped L u V w) V (c + (ln (u / l) + 1 - u / V) / eta).
Proof.
  intros start C ? ? ? ?. assert (0 < 1 / eta) by (apply Rdiv_lt_0_compat; lra).
  assert (E : forall s, l <= s <= u -> earns A (topped L s) (1 / eta * s)).
  { intros. apply (consistent_on_ramp _ _ _ _ _ _ _ C); lra. }
  apply (ramp u (1 / eta)) in start; auto; try lra. eapply forced_weaken.
  - apply (forced_next _ V w start (E u ltac:(lra))); [lra |]. intros I ?. now exists I.
  - right. field. lra.
Qed.

Lemma jump_fits {A L U l u eta c} V : forced A (topped L l) l c -> consistent A L U l u eta -> 0 < eta ->
  0 < L <= l -> l <= u <= V -> V <= U -> c + (2 + ln (u / l) - u / V) / eta <= 1.
Proof.
  intros start C ? ? ? ?. enough ((2 + ln (u / l) - u / V) / eta <= 1 - c) by lra. apply div_le; [easy |].
  apply le_by_any_margin. intros margin ?.
  assert (fits : c + (ln (u / l) + 1 - u / V) / eta + 1 / eta * (V * (1 - margin)) / V <= 1).
  { eapply forced_fits; [eapply (ramp_and_jump V (1 - margin)) | eapply consistent_on_jump |]; eauto; lra. }
  apply (Rmult_le_compat_r eta) in fits; [| lra].
  replace (_ * eta) with (c * eta + 2 + ln (u / l) - u / V - margin) in fits at 1 by (field; lra). lra.
Qed.

Lemma robust_ramp {A L U gamma} l : robust A L U gamma -> 0 < gamma -> 0 < L <= l -> l <= U ->
  forced A (topped L l) l (ln (l / L) / gamma).
Proof.
  intros C ? ? ?. apply forced_weaken with (0 + 1 / gamma * ln (l / L)); [| lra].
  apply (ramp l _ (ramp_starts A L ltac:(lra))); try lra; [apply le_div; lra |].
  intros. apply (robust_on_ramp _ _ _ _ _ C); lra.
Qed.

Lemma robust_at_least_one A L U gamma : robust A L U gamma -> 0 < L <= U -> 1 <= gamma.
Proof.
  intros C ?. apply (competitive_at_least_one _ _ _ L 1 C); try lra. constructor; [simpl; lra | easy].
Qed.

Lemma consistent_at_least_one A L U l u eta :
  consistent A L U l u eta -> 0 < L <= l -> l <= u <= U -> 1 <= eta.
Proof.
  intros C ? ?. apply (competitive_at_least_one _ _ _ l 1 C); try lra.
  split; [constructor; [simpl; lra | easy] | exists l; split; [apply (one_item l 1) |]; lra].
Qed.

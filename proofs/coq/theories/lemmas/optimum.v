(* The optimum takes all above the critical value, a share of what is at it, and nothing below. *)
Require Export OKP.lemmas.sums.

Definition surplus I y := total (fun i => weight i * Rmax 0 (value i - y)) I.

Lemma weak_duality I xs y : 0 <= y -> packing I xs -> profit I xs <= y + surplus I y.
Proof.
  intros ? [within fits].
  enough (profit I xs <= y * total (fun x => x) xs + surplus I y) by nra.
  clear fits. unfold profit, surplus. induction within as [| i x I xs]; simpl; [lra |].
  extremes; [product (weight i - x) (value i - y) | product x (y - value i)]; lra.
Qed.

Lemma profit_at_most_all I xs :
  valid I -> packing I xs -> profit I xs <= total (fun i => value i * weight i) I.
Proof.
  intros V [within _]. unfold profit. induction within as [| i x I xs ? ? IH]; simpl; [lra |].
  apply Forall_cons_iff in V as [? V]. specialize (IH V). product (value i) (weight i - x). lra.
Qed.

Lemma profit_nonneg I xs : valid I -> packing I xs -> 0 <= profit I xs.
Proof.
  intros V [within _]. unfold profit. induction within as [| i x I xs ? ? IH]; simpl; [lra |].
  apply Forall_cons_iff in V as [? V]. specialize (IH V). product (value i) x. lra.
Qed.

Lemma packing_map g I : (forall i, In i I -> 0 <= g i <= weight i) -> total g I <= 1 -> packing I (map g I).
Proof.
  intros within fits. split.
  - clear fits. induction I; simpl in *; constructor; auto.
  - enough (total (fun x => x) (map g I) = total g I) by lra. clear. induction I; simpl; lra.
Qed.

Lemma profit_map g I : profit I (map g I) = total (fun i => value i * g i) I.
Proof. unfold profit. induction I; simpl; lra. Qed.

Lemma lowest_member {X} (P : X -> Prop) (f : X -> R) xs : (forall x, P x \/ ~ P x) ->
  (forall x, In x xs -> ~ P x) \/ exists x, In x xs /\ P x /\ forall y, In y xs -> P y -> f x <= f y.
Proof.
  intros decide. induction xs as [| a xs [none | (x & ? & ? & lowest)]]; simpl; [tauto | |].
  - destruct (decide a); [right; exists a | left]; intuition (subst; try lra; exfalso; eauto).
  - right. destruct (decide a); [destruct (Rle_dec (f a) (f x)) |]; [exists a | exists x | exists x];
      (repeat split; auto); intros y [<- | member] Py; try specialize (lowest y member Py); try lra; easy.
Qed.

Lemma critical_value_exists I : valid I -> (forall i, In i I -> weight i = 0) \/ exists p, critical_value I p.
Proof.
  intros V.
  destruct (lowest_member (fun i => 0 < weight i) (fun i => - value i) I) as [none | (top & ? & ? & highest)].
  { intros; lra. }
  { left. intros i member. specialize (none i member). pose proof (valid_member V member). lra. }
  assert (weight_above I (value top) <= 0).
  { rewrite <- (total_zero I). itemwise V. specialize (highest i member). compare; lra. }
  destruct (lowest_member (fun i => 0 < weight i /\ weight_above I (value i) < 1) value I)
    as [none | (i & ? & [? ?] & lowest)]; [intros; lra | destruct (none top); auto; lra |].
  right. exists (value i). split; [eauto 6 |]. intros v [(j & ? & ? & <-) ?]. auto.
Qed.

Lemma critical_value_nonneg I p : valid I -> critical_value I p -> 0 <= p /\ 0 < weight_at I p.
Proof.
  intros V [[(j & member & ? & <-) _] _]. split; [apply (valid_member V member) |].
  eapply Rlt_le_trans; [| apply total_member with (y := j); auto]; cbv beta.
  - compare; lra.
  - intros i Hi. pose proof (valid_member V Hi). compare; lra.
Qed.

Lemma full_or_nothing_below I p : valid I -> critical_value I p ->
  1 <= weight_above I p + weight_at I p \/ forall i, In i I -> value i < p -> weight i = 0.
Proof.
  intros V [_ lowest].
  destruct (lowest_member (fun i => 0 < weight i /\ value i < p) (fun i => - value i) I)
    as [none | (next & ? & [? ?] & highest)]; [intros; lra | right | left].
  - intros i member ?. specialize (none i member). pose proof (valid_member V member). lra.
  - apply Rle_trans with (weight_above I (value next)).
    + apply Rnot_lt_le. intros ?. assert (p <= value next) by (apply lowest; eauto 6). lra.
    + unfold weight_above, weight_at. rewrite <- total_plus.
      itemwise V. specialize (highest i member). compare; lra.
Qed.

Definition greedy p share i :=
  if p <? value i then weight i else if value i =? p then share * weight i else 0.

Lemma greedy_within p share i : 0 <= share <= 1 -> 0 <= weight i -> 0 <= greedy p share i <= weight i.
Proof. intros. unfold greedy. product share (weight i). product (1 - share) (weight i). compare; lra. Qed.

Lemma greedy_fill I p share : total (greedy p share) I = weight_above I p + share * weight_at I p.
Proof.
  unfold weight_above, weight_at. rewrite <- total_scale, <- total_plus.
  apply total_eq. intros. unfold greedy. compare; lra.
Qed.

Lemma greedy_profit I p share :
  total (fun i => value i * greedy p share i) I = profit_above I p + p * share * weight_at I p.
Proof.
  unfold profit_above, weight_at. rewrite <- total_scale, <- total_plus.
  apply total_eq. intros. unfold greedy. compare; subst; lra.
Qed.

Lemma greedy_is_best I p : valid I -> critical_value I p ->
  exists share, 0 <= share <= 1 /\ total (greedy p share) I <= 1 /\
    forall xs, packing I xs -> profit I xs <= total (fun i => value i * greedy p share i) I.
Proof.
  intros V C. destruct (critical_value_nonneg I p V C) as [N ?]. pose proof (proj2 (proj1 C)).
  destruct (Rle_dec 1 (weight_above I p + weight_at I p)).
  - exists ((1 - weight_above I p) / weight_at I p).
    rewrite greedy_fill, greedy_profit, Rmult_assoc, div_times by easy.
    split; [apply div_within; lra | split; [lra |]]. intros xs P.
    enough (surplus I p + p * weight_above I p = profit_above I p)
      by (pose proof (weak_duality I xs p N P); lra).
    unfold surplus, weight_above. rewrite <- total_scale, <- total_plus. itemwise V. compare; extremes; nra.
  - destruct (full_or_nothing_below I p V C) as [| nothing]; [lra |].
    exists 1. rewrite greedy_fill. repeat split; try lra. intros xs P.
    eapply Rle_trans; [now apply profit_at_most_all |].
    itemwise V. unfold greedy. compare; try lra. rewrite nothing by (auto; lra). lra.
Qed.

Lemma profit_at_most_critical I p xs : valid I -> critical_value I p -> packing I xs ->
  profit I xs <= profit_above I p + p * Rmin 1 (weight_at I p).
Proof.
  intros V C P. destruct (greedy_is_best I p V C) as (share & ? & fits & best). specialize (best xs P).
  rewrite greedy_fill in fits. rewrite greedy_profit in best.
  destruct (critical_value_nonneg I p V C). pose proof (weight_above_nonneg I p V).
  product (1 - share) (weight_at I p).
  assert (share * weight_at I p <= Rmin 1 (weight_at I p)) by (extremes; lra).
  product p (Rmin 1 (weight_at I p) - share * weight_at I p). lra.
Qed.

Lemma optimum_exists I : valid I -> exists OPT, optimum I OPT.
Proof.
  intros V. destruct (critical_value_exists I V) as [none | [p C]].
  - exists (profit I (map weight I)). split.
    + eexists. split; [| easy]. apply packing_map; [intros i member; rewrite (none i member); lra |].
      rewrite (total_eq _ _ _ none), total_zero. lra.
    + intros ? (xs & P & <-). rewrite profit_map. now apply profit_at_most_all.
  - destruct (greedy_is_best I p V C) as (share & ? & fits & best).
    exists (profit I (map (greedy p share) I)). split.
    + eexists. split; [| easy]. apply packing_map; [| easy].
      intros i member. apply greedy_within; [easy | apply (valid_member V member)].
    + intros ? (xs & P & <-). rewrite profit_map. auto.
Qed.

(* To be competitive is to keep up with every packing. *)
Lemma competitive_by_packings A promise c : competitive A promise c <->
  forall I, valid I -> promise I -> feasible A I /\ forall xs, packing I xs -> profit I xs <= c * ALG A I.
Proof.
  split; intros H I V P; destruct (H I V P) as [F bound]; (split; [easy |]).
  - intros xs ?. destruct (optimum_exists I V) as [OPT best].
    apply Rle_trans with OPT; [apply best; eauto | auto].
  - intros OPT [(xs & ? & <-) _]. auto.
Qed.

Lemma competitive_on_fewer A (wide narrow : list item -> Prop) c :
  competitive A wide c -> (forall I, narrow I -> wide I) -> competitive A narrow c.
Proof. intros H ? I ? ?. auto. Qed.

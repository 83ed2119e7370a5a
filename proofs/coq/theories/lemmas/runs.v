(* An algorithm's run, one item at a time. *)
Require Export OKP.lemmas.optimum.

Definition filled A I := total (fun x => x) (amounts A [] I).

Lemma amounts_snoc A I i : forall seen, amounts A seen (I ++ [i]) = amounts A seen I ++ [A (seen ++ I) i].
Proof. induction I; intros; simpl; [now rewrite app_nil_r | now rewrite IHI, <- app_assoc]. Qed.

Lemma filled_snoc A I i : filled A (I ++ [i]) = filled A I + A I i.
Proof. unfold filled. now rewrite amounts_snoc, total_snoc. Qed.

Lemma ALG_snoc A I i : ALG A (I ++ [i]) = ALG A I + value i * A I i.
Proof.
  enough (H : forall seen, profit (I ++ [i]) (amounts A seen (I ++ [i])) =
                           profit I (amounts A seen I) + value i * A (seen ++ I) i) by apply H.
  unfold profit.
  induction I; intros seen; simpl; [rewrite app_nil_r; lra |]. rewrite IHI, <- app_assoc. simpl. lra.
Qed.

Lemma feasible_nil A : feasible A [].
Proof. split; [constructor | simpl; lra]. Qed.

Lemma feasible_snoc A I i : feasible A (I ++ [i]) <->
  feasible A I /\ 0 <= A I i <= weight i /\ filled A I + A I i <= 1.
Proof.
  unfold feasible, packing, filled. rewrite amounts_snoc, total_snoc. simpl. split.
  - intros [within fits].
    enough (Forall2 (fun i x => 0 <= x <= weight i) I (amounts A [] I) /\ 0 <= A I i <= weight i)
      by intuition lra.
    revert within. generalize (A I i), (@nil item) at 2 3. clear.
    induction I; simpl; intros x seen within; inversion_clear within as [| ? ? ? ? ? rest]; [auto |].
    destruct (IHI _ _ rest). auto.
  - intros ([? _] & ? & ?). split; [apply Forall2_app |]; auto.
Qed.

Lemma ALG_nonneg A I : valid I -> feasible A I -> 0 <= ALG A I.
Proof. apply profit_nonneg. Qed.

Lemma state_after_snoc r I i : state_after r (I ++ [i]) = snd (step r (state_after r I) (value i) (weight i)).
Proof. apply fold_left_app. Qed.

(* The invariant speaks of the items so far, the state, the fill and the profit. *)
Lemma run_induction (r : Rule) (allowed : item -> Prop) (invariant : list item -> State r -> R -> R -> Prop) :
  invariant [] (start r 0) 0 0 ->
  (forall I state z P v w, valid I -> Forall allowed I -> 0 <= v -> 0 <= w -> allowed (Item v w) ->
     invariant I state z P ->
     let '(x, next) := step r state v w in
     0 <= x <= w /\ z + x <= 1 /\ invariant (I ++ [Item v w]) next (z + x) (P + v * x)) ->
  forall I, valid I -> Forall allowed I ->
    feasible (play r) I /\ invariant I (state_after r I) (filled (play r) I) (ALG (play r) I).
Proof.
  intros base kept I. induction I as [| [v w] I IH] using rev_ind; [split; [apply feasible_nil | easy] |].
  intros [V []]%Forall_snoc [OK ?]%Forall_snoc. destruct (IH V OK) as [F holds].
  rewrite feasible_snoc, filled_snoc, ALG_snoc, state_after_snoc.
  apply (kept _ _ _ _ v w) in holds; auto.
  change (play r I (Item v w)) with (fst (step r (state_after r I) v w)). simpl value. simpl weight.
  destruct (step r (state_after r I) v w). simpl. tauto.
Qed.

Lemma Forall_any (I : list item) : Forall (fun _ => True) I.
Proof. now apply Forall_forall. Qed.

Lemma fit_spec wanted z : exists x, fit wanted z = (x, z + x) /\ x = Rmin wanted (1 - z).
Proof. eexists. split; [| easy]. unfold fit. f_equal. extremes; lra. Qed.

(* An item's value, times as much of it as fits, is a profit that a competitive algorithm keeps up with. *)
Lemma keeps_up_with_last A promise c I v w x :
  competitive A promise c -> valid (I ++ [Item v w]) -> promise (I ++ [Item v w]) -> 0 <= x <= w -> x <= 1 ->
  v * x <= c * ALG A (I ++ [Item v w]).
Proof.
  intros C V P ? ?. destruct (proj1 (competitive_by_packings _ _ _) C _ V P) as [_ bound].
  apply Forall_snoc in V as [V _].
  enough (exists xs, packing (I ++ [Item v w]) xs /\ profit (I ++ [Item v w]) xs = v * x) as (xs & ? & <-)
    by auto.
  clear C P bound. unfold packing, profit. induction V as [| i I ? ? (xs & [] & ?)].
  - exists [x]. simpl. repeat split; try lra. now constructor.
  - exists (0 :: xs). simpl. repeat split; try lra. constructor; [lra | easy].
Qed.

Lemma one_item p w : 0 < p -> 0 < w ->
  valid [Item p w] /\ values_in p p [Item p w] /\ critical_is p w [Item p w] /\ critical_in p p [Item p w].
Proof.
  intros. assert (critical_value [Item p w] p).
  { split; [split; [exists (Item p w); simpl; auto | unfold weight_above; simpl; compare; lra] |].
    intros v [(i & [<- | []] & _ & <-) _]. simpl. lra. }
  split; [| split; [| split]]; [constructor; simpl; [lra | easy] .. | split;
    [easy |] | exists p; split; [easy | lra]].
  unfold weight_at. simpl. compare; lra.
Qed.

(* A bound is the ratio if one item attains it. *)
Lemma ratio_by_one_item A promise c p w :
  competitive A promise c -> 0 < p -> 0 < w -> promise [Item p w] -> 0 < c ->
  A [] (Item p w) = Rmin 1 w / c -> ratio A promise c.
Proof.
  intros C ? ? P ? taken. split; [easy |]. intros other C'.
  assert (0 < Rmin 1 w <= w /\ Rmin 1 w <= 1) by (extremes; lra).
  apply (keeps_up_with_last _ _ _ [] p w (Rmin 1 w)) in C'; try lra; [| now apply one_item | easy].
  rewrite ALG_snoc, taken in C'. unfold ALG, profit in C'. simpl in C'.
  assert (0 < p * (Rmin 1 w / c)) by (apply Rmult_lt_0_compat, Rdiv_lt_0_compat; lra).
  apply Rmult_le_reg_r with (p * (Rmin 1 w / c)); [easy |].
  replace (c * (p * (Rmin 1 w / c))) with (p * Rmin 1 w) by (field; lra). lra.
Qed.

Lemma competitive_at_least_one A promise c p w :
  competitive A promise c -> 0 < p -> 0 < w -> promise [Item p w] -> 1 <= c.
Proof.
  intros C ? ? P. assert (V : valid [Item p w]) by now apply one_item.
  destruct (C _ V P) as [F _]. apply (feasible_snoc A []) in F as (_ & within & fits).
  assert (0 < Rmin 1 w <= w /\ Rmin 1 w <= 1) by (extremes; lra).
  apply (keeps_up_with_last _ _ _ [] p w (Rmin 1 w)) in C; try lra; try easy.
  rewrite ALG_snoc in C. unfold ALG, profit, filled in *. simpl in *.
  assert (A [] (Item p w) <= Rmin 1 w) by (extremes; lra).
  assert (Rmin 1 w <= c * A [] (Item p w)) by (apply Rmult_le_reg_l with p; lra).
  destruct (Rle_dec 1 c); [easy |]. assert (0 < A [] (Item p w)); nra.
Qed.

Lemma critical_in_point I p : critical_in p p I -> critical_value I p.
Proof. intros (q & C & ?). now replace p with q by lra. Qed.

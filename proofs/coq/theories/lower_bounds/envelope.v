(* Rising values cost capacity.
   After items of value at most s, an algorithm's fill is its profit / s plus a waste. When the value rises
   from s to v, the waste grows by the profit times 1 / s - 1 / v, whatever the algorithm takes. *)
Require Export OKP.lemmas.runs.

Definition waste A I s := filled A I - ALG A I / s.

(* Some instance of the family makes the waste c, to within any margin. *)
Definition forced A (family : list item -> Prop) s c :=
  forall margin, 0 < margin -> exists I, family I /\ c - margin <= waste A I s.

Definition earns A (family : list item -> Prop) h := forall I, family I -> feasible A I /\ h <= ALG A I.

Lemma forced_weaken A family s c d : forced A family s c -> d <= c -> forced A family s d.
Proof. intros H ? margin M. destruct (H margin M) as (I & ? & ?). exists I. split; [easy | lra]. Qed.

Lemma forced_in_the_limit A family s c :
  (forall margin, 0 < margin -> forced A family s (c - margin)) -> forced A family s c.
Proof.
  intros H margin ?. destruct (H (margin / 2)) with (margin / 2) as (I & ? & ?); try lra.
  exists I. split; [easy | lra].
Qed.

Lemma forced_first A (family : list item -> Prop) v w : 0 < v -> family [Item v w] -> forced A family v 0.
Proof.
  intros ? ? margin ?. exists [Item v w]. split; [easy |].
  replace (waste _ _ _) with 0; [lra |]. unfold waste, filled, ALG, profit. simpl. field. lra.
Qed.

Lemma forced_next {A family s c h} (next : list item -> Prop) v w :
  forced A family s c -> earns A family h -> 0 < s <= v ->
  (forall I, family I -> next (I ++ [Item v w])) -> forced A next v (c + h * (1 / s - 1 / v)).
Proof.
  intros H E rising extends margin M. destruct (H margin M) as (I & member & ?). destruct (E I member).
  exists (I ++ [Item v w]). split; [auto |].
  replace (waste A _ v) with (waste A I s + ALG A I * (1 / s - 1 / v)).
  - pose proof (inverse_le s v rising). product (ALG A I - h) (1 / s - 1 / v). lra.
  - unfold waste. rewrite filled_snoc, ALG_snoc. simpl. field. lra.
Qed.

Lemma forced_fits {A family s c h} : forced A family s c -> earns A family h -> 0 < s -> c + h / s <= 1.
Proof.
  intros H E S. apply le_by_any_margin. intros margin [M _]. destruct (H margin M) as (I & member & ?).
  destruct (E I member) as [[_ fits] ?]. unfold waste, filled in *.
  pose proof (Rinv_0_lt_compat s S). product (ALG A I - h) (/ s). lra.
Qed.

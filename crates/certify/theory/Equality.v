(** ** Proofs that two cells are equal

    sealc searches for a proof, and [run] checks it step by step. The graph is an
    e-graph: a step merges the cells that it has shown to be equal. A step names
    cells by address, even those that an earlier step has allocated. So sealc must
    allocate its cells in the same order, or the proof fails. *)

From Coq Require Import Bool FunctionalExtensionality List PArith.
From Sealc Require Import Definitions Levels Checker Erasure Graph.
Import ListNotations.

Inductive proof :=
| Done
| Then (first second : proof)
(** Congruence, and η for [unit]. *)
| Congruence (i j : address)
(** [i] takes apart a cell that equals the constructor [c]. *)
| Beta (i c : address)
(** [i] is the pair of its projections. *)
| EtaPair (i : address)
(** [p] shows that the functions [i] and [j] agree on a fresh variable. *)
| FunExt (i j : address) (p : proof)
(** [p] shows that [i] equals [j] if [c] is an [inl], and [q] shows it for an [inr]. *)
| Cases (c i j : address) (p q : proof).

Infix ";;" := Then (at level 60, right associativity).

Definition operator_eq_dec (o p : operator) : {o = p} + {o <> p}.
Proof. decide equality; apply shape_eq_dec. Defined.

Definition has_shape (G : graph) (i : address) (s : shape) : bool :=
  match shape_at G i with Some t => if shape_eq_dec t s then true else false | None => false end.

Fixpoint pairwise (step : graph -> address -> address -> option graph) G (A B : list address) :=
  match A, B with
  | [], [] => Some G
  | a :: A, b :: B => do G <- step G a b; pairwise step G A B
  | _, _ => None
  end.

Fixpoint compare (fuel : nat) (G : graph) (i j : address) : option graph :=
  match fuel with O => None | S fuel =>
  if are_merged G i j then Some G else
  if has_shape G i One && has_shape G j One then Some (merge G i j) else
  do (_, Operation o A) <- Map.find i (cells G); do (_, Operation p B) <- Map.find j (cells G);
  check operator_eq_dec o p; do G <- pairwise (compare fuel) G A B; Some (merge G i j)
  end.

(** The part that the elimination [o], with its [other] operands, selects from
    what the constructor [made] has built from [parts]. *)
Definition select {A} (o : operator) (other : list A) (made : operator) (parts : list A) :=
  match o, other, made, parts with
  | First, [], MkPair, [a; _] | Second, [], MkPair, [_; a]
  | FromLeft, [], IntoLeft _, [a] | FromRight, [], IntoRight _, [a]
  | Choose, [a; _], IntoLeft _, [_] | Choose, [_; a], IntoRight _, [_] => Some a
  | _, _, _, _ => None
  end.

Definition reduce (G : graph) (i c : address) : option graph :=
  do (_, Operation o (head :: other)) <- Map.find i (cells G); check are_merged G head c;
  do (_, constructor) <- Map.find c (cells G);
  match constructor with
  | Operation made parts => do j <- select o other made parts; Some (merge G i j)
  | Closure names function =>
      match o, other, function with
      | Apply, [a], PLam x s t b =>
          check has_shape G a s;
          do (G, j) <- build G match x with Some x => Map.add x a names | None => names end b;
          check has_shape G j t; Some (merge G i j)
      | _, _, _ => None
      end
  | Unknown => None
  end.

Definition expand (G : graph) (i : address) : option graph :=
  do (Times _ _) <- shape_at G i;
  do (G, a) <- operation G First [i]; do (G, b) <- operation G Second [i];
  do (G, j) <- operation G MkPair [a; b]; Some (merge G i j).

(** Assumes that the cell [c] is the injection [into] of a fresh variable of the shape [s]. *)
Definition suppose (G : graph) (c : address) (into : operator) (s : shape) : option graph :=
  let (G, u) := allocate G s Unknown in do (G, j) <- operation G into [u]; Some (merge G c j).

Fixpoint run (G : graph) (p : proof) : option graph :=
  match p with
  | Done => Some G
  | Then p q => do G <- run G p; run G q
  | Congruence i j => compare (size G) G i j
  | Beta i c => reduce G i c
  | EtaPair i => expand G i
  | FunExt i j p =>
      (* Every shape has a value, so the variable assumes nothing, and what [p] finds is kept. *)
      do (Arrow s t) <- shape_at G i; check has_shape G j (Arrow s t);
      let (G, x) := allocate G s Unknown in
      do (G, a) <- operation G Apply [i; x]; do (G, b) <- operation G Apply [j; x];
      do G <- run G p; check are_merged G a b; Some (merge G i j)
  | Cases c i j p q =>
      (* What was found under an assumption is forgotten afterwards. *)
      do (Plus s t) <- shape_at G c; do r <- shape_at G i; check has_shape G j r;
      do L <- suppose G c (IntoLeft t) s; do L <- run L p; check are_merged L i j;
      do R <- suppose G c (IntoRight s) t; do R <- run R q; check are_merged R i j;
      Some (merge G i j)
  end.

(** *** Soundness: each step takes a model of the graph to a model of the result *)

(** [M] extends to a model of [G]. *)
Definition extends_to (M : valuation) (G : graph) := exists M', extends M' M /\ model M' G.

Lemma shape_at_value M G i s :
  model M G -> shape_at G i = Some s -> exists v, M i = Some (pack s v).
Proof.
  unfold shape_at. intros valid. destruct (Map.find i (cells G)) as [[t n] |] eqn:cell; [| easy].
  intros [= <-]. destruct (described _ _ valid _ _ _ cell) as ([s v] & ? & <- & _). eauto.
Qed.

Lemma has_shape_value M G i s :
  model M G -> has_shape G i s = true -> exists v, M i = Some (pack s v).
Proof. unfold has_shape. intros valid found. unpack_success found. eauto using shape_at_value. Qed.

Lemma operation_value M G i s o A : model M G -> Map.find i (cells G) = Some (s, Operation o A) ->
  exists ds, Forall2 (fun a d => M a = Some d) A ds /\ M i = Some (operate o ds).
Proof. intros valid (d & ? & _ & ds & ? & ->)%(described _ _ valid). eauto. Qed.

Lemma pairwise_sound M step A ds : Forall2 (fun a d => M a = Some d) A ds ->
  (forall G i j G', step G i j = Some G' -> model M G -> model M G' /\ M i = M j) ->
  forall B es G G', Forall2 (fun a d => M a = Some d) B es ->
  pairwise step G A B = Some G' -> model M G -> model M G' /\ ds = es.
Proof.
  intros known sound. induction known as [| a d A ds ? ? IH]; intros B es G G' [] ran valid;
    try discriminate; simpl in ran; unpack_success ran; [auto |].
  edestruct (sound G); eauto. edestruct IH; eauto. split; congruence.
Qed.

Lemma compare_sound M fuel : forall G i j G',
  compare fuel G i j = Some G' -> model M G -> model M G' /\ M i = M j.
Proof.
  induction fuel as [| fuel IH]; intros G i j G' ran valid; [discriminate |]. cbn [compare] in ran.
  destruct (are_merged G i j) eqn:known; [injection ran as <-; eauto using are_merged_sound |].
  destruct (has_shape G i One && has_shape G j One) eqn:units; unpack_success ran.
  - apply andb_prop in units as [[[] ?]%(has_shape_value M) [[] ?]%(has_shape_value M)]; auto.
    split; [eauto using merge_sound | congruence].
  - edestruct (operation_value M G i) as (ds & first & ?); eauto.
    edestruct (operation_value M G j) as (es & second & ?); eauto.
    eapply (pairwise_sound M _ _ _ first IH) in second as [? <-]; eauto.
    split; [eauto using merge_sound | congruence].
Qed.

Lemma select_sound (M : valuation) o other made parts j os ps :
  select o other made parts = Some j ->
  Forall2 (fun a d => M a = Some d) other os -> Forall2 (fun a d => M a = Some d) parts ps ->
  M j = Some (operate o (operate made ps :: os)).
Proof.
  unfold select. intros found ? ?. unpack_success found;
    repeat match goal with H : Forall2 _ _ _ |- _ => inversion_clear H end;
    repeat match goal with d : dynamic |- _ => destruct d end; assumption.
Qed.

Lemma reduce_sound M G i c G' : reduce G i c = Some G' -> model M G -> extends_to M G'.
Proof.
  unfold reduce. intros ran valid.
  destruct (Map.find i (cells G)) as [[? [| | o [| head other]]] |] eqn:elimination;
    try discriminate.
  apply (operation_value M) in elimination as (ds & operands & value); [| exact valid].
  inversion operands as [| ? d ? os head_value others]; subst; clear operands.
  destruct (are_merged G head c) eqn:same; [apply (are_merged_sound M) in same |]; try easy.
  destruct (Map.find c (cells G)) as [[? constructor] |] eqn:cell; [| easy].
  apply (described _ _ valid) in cell as (made & ? & _ & built).
  replace made with d in * by congruence.
  destruct constructor as [| names function | constructor parts]; [easy | |].
  - (* A function is applied. *)
    destruct built as (r & held & ->).
    destruct o, other as [| a []], function as [| | | x from to b | | |]; try discriminate.
    destruct (has_shape G a from) eqn:argument; [| easy].
    apply (has_shape_value M) in argument as [v argument]; [| exact valid].
    replace os with [pack from v] in * by (inversion_clear others as [| ? ? ? ? ? []]; congruence).
    set (inner := match x with Some x => assign r x (pack from v) | None => r end).
    destruct build as [[G1 j] |] eqn:body; [| easy].
    destruct (has_shape G1 j to) eqn:result; [| easy].
    destruct (build_sound _ M _ _ inner _ _ body valid) as (M' & more & valid' & reduct).
    { subst inner. destruct x; auto using holds_assign. }
    apply (has_shape_value M') in result as [w result]; [| exact valid'].
    injection ran as <-. exists M'. split; [exact more |]. apply merge_sound with (pack to w); auto.
    assert (same_value : evaluate b inner = pack to w) by congruence.
    apply more. rewrite value. subst inner.
    destruct x; cbn [evaluate operate]; now rewrite ?unpack_pack, same_value, unpack_pack.
  - (* A pair or an injection is taken apart. *)
    destruct built as (ps & known & ->). unpack_success ran.
    exists M. eauto using extends_refl, merge_sound, select_sound.
Qed.

Lemma expand_sound M G i G' : expand G i = Some G' -> model M G -> extends_to M G'.
Proof.
  unfold expand. intros ran valid. unpack_success ran.
  edestruct (shape_at_value M G i) as [pair ?]; eauto. destruct pair.
  continue (operation_sound First). continue (operation_sound Second).
  continue (operation_sound MkPair).
  eexists. eauto using merge_sound.
Qed.

Lemma suppose_sound M G c into s v G' : suppose G c into s = Some G' ->
  model M G -> M c = Some (operate into [pack s v]) -> extends_to M G'.
Proof.
  unfold suppose. intros ran valid tag. unpack_success ran.
  continue (unknown_sound M G s v).
  continue (operation_sound into). eexists. eauto using merge_sound.
Qed.

Theorem run_sound p : forall M G G', run G p = Some G' -> model M G -> extends_to M G'.
Proof.
  induction p as [| p IHp q IHq | | | | i j p IHp | c i j p IHp q IHq];
    intros M G G' ran valid; cbn [run] in ran; eauto using reduce_sound, expand_sound.
  - injection ran as <-. exists M. auto using extends_refl.
  - unpack_success ran. edestruct IHp as (M1 & ? & ?); eauto.
    edestruct (IHq M1) as (M2 & ? & ?); eauto. exists M2. eauto using extends_trans.
  - exists M. split; [apply extends_refl | now apply (compare_sound M) in ran].
  - (* FunExt: the variable may stand for any argument [v]. *)
    destruct (shape_at G i) as [[| s t | |] |] eqn:first; try easy.
    destruct has_shape eqn:second; [| easy].
    apply (shape_at_value M) in first as [f first]; [| exact valid].
    apply (has_shape_value M) in second as [g second]; [| exact valid].
    destruct allocate as [G1 x] eqn:?, (operation G1) as [[G2 a] |] eqn:?; [| easy].
    destruct (operation G2) as [[G3 b] |] eqn:?; [| easy].
    destruct (run G3 p) as [G4 |] eqn:?; [| easy].
    destruct are_merged eqn:same; [injection ran as <- | easy].
    assert (each : forall v : set s, extends_to M G4 /\ f v = g v).
    { intros v. continue (unknown_sound M G s v).
      continue (fun M => operation_sound Apply M G1).
      continue (fun M => operation_sound Apply M G2).
      edestruct IHp as (M' & further & valid'); eauto.
      split; [exists M'; eauto using extends_trans |].
      apply pack_injective. rewrite <- (unpack_pack s v) at 1 2.
      repeat match goal with H : _ = Some (operate Apply _) |- _ => apply further in H;
        simpl in H end.
      apply (are_merged_sound M') in same; congruence. }
    replace g with f in * by (extensionality v; apply each).
    destruct (each (constant true s)) as [(M' & more & ?) _]. exists M'. eauto using merge_sound.
  - (* Cases: in the model, one of the two assumptions is true. *)
    destruct (shape_at G c) as [[| | | s t] |] eqn:sum; try easy.
    apply (shape_at_value M) in sum as [tag sum]; [| exact valid]. unpack_success ran.
    edestruct (shape_at_value M G i) as [a first], (has_shape_value M G j) as [b second]; eauto.
    assert (branch : exists M', extends M' M /\ M' i = M' j).
    { destruct tag as [v | v];
        [ edestruct (suppose_sound M G c (IntoLeft t) s v) as (M1 & ? & ?); eauto;
          edestruct (IHp M1) as (M2 & ? & ?); eauto
        | edestruct (suppose_sound M G c (IntoRight s) t v) as (M1 & ? & ?); eauto;
          edestruct (IHq M1) as (M2 & ? & ?); eauto ];
        exists M2; eauto using extends_trans, are_merged_sound. }
    destruct branch as (M' & more & same). rewrite (more _ _ first), (more _ _ second) in same.
    exists M. split; [apply extends_refl |]. eapply merge_sound; eauto. congruence.
Qed.

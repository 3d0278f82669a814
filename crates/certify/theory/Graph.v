(** ** Terms as a graph

    An erased term is stored as cells that refer to each other by address. A
    [let] makes no cell, since its uses share the cell of its value. So it does
    not matter where a [let] or a [bind] stands. The body of a function is stored
    only when the function is applied.

    A graph is a set of facts about the values of its cells. Each function here
    and in the next section adds only facts that follow from the earlier ones. *)

From Coq Require Import Lia List PArith.
From Sealc Require Import Definitions Levels Checker Erasure.
Import ListNotations.

Definition address := positive.
Definition scope := Map.t address.

Inductive node :=
| Unknown
| Closure (names : scope) (function : plain)
| Operation (o : operator) (operands : list address).

Record graph := {
  next : address;
  size : nat; (* bounds the recursions that follow addresses *)
  cells : Map.t (shape * node);
  parents : Map.t address (* a union-find forest of the cells that are known to be equal *) }.

Definition empty :=
  {| next := 1%positive; size := 1; cells := Map.empty _; parents := Map.empty _ |}.

Definition allocate (G : graph) (s : shape) (n : node) : graph * address :=
  ({| next := Pos.succ (next G); size := S (size G);
      cells := Map.add (next G) (s, n) (cells G); parents := parents G |}, next G).

Definition shape_at (G : graph) (i : address) := option_map fst (Map.find i (cells G)).

Definition result_shape (o : operator) (operands : list (option shape)) : option shape :=
  match o, operands with
  | Apply, [Some (Arrow _ t); Some _] => Some t
  | MkPair, [Some s; Some t] => Some (Times s t)
  | First, [Some (Times s _)] | FromLeft, [Some (Plus s _)] => Some s
  | Second, [Some (Times _ t)] | FromRight, [Some (Plus _ t)] => Some t
  | IntoLeft t, [Some s] | IntoRight s, [Some t] => Some (Plus s t)
  | Choose, [Some _; Some s; Some t] => check shape_eq_dec s t; Some s
  | _, _ => None
  end.

Definition operation (G : graph) (o : operator) (operands : list address) :=
  do s <- result_shape o (map (shape_at G) operands); Some (allocate G s (Operation o operands)).

Fixpoint build (G : graph) (names : scope) (e : plain) : option (graph * address) :=
  match e with
  | PVar x => do i <- Map.find x names; Some (G, i)
  | PUnit => Some (allocate G One Unknown)
  | PLet x a b => do (G, i) <- build G names a; build G (Map.add x i names) b
  | PLam _ s t _ => Some (allocate G (Arrow s t) (Closure names e))
  | PUnary o a => do (G, i) <- build G names a; operation G o [i]
  | PBinary o a b =>
      do (G, i) <- build G names a; do (G, j) <- build G names b; operation G o [i; j]
  | PCase e x a y b =>
      do (G, c) <- build G names e;
      do (G, u) <- operation G FromLeft [c]; do (G, i) <- build G (Map.add x u names) a;
      do (G, v) <- operation G FromRight [c]; do (G, j) <- build G (Map.add y v names) b;
      operation G Choose [c; i; j]
  end.

Fixpoint root (fuel : nat) (G : graph) (i : address) : address :=
  match fuel, Map.find i (parents G) with S fuel, Some j => root fuel G j | _, _ => i end.

Definition are_merged (G : graph) (i j : address) :=
  Pos.eqb (root (size G) G i) (root (size G) G j).

Definition merge (G : graph) (i j : address) : graph :=
  let (i, j) := (root (size G) G i, root (size G) G j) in
  if Pos.eqb i j then G else
  {| next := next G; size := size G; cells := cells G;
     parents := Map.add (Pos.max i j) (Pos.min i j) (parents G) |}.

(** *** What a graph says

    A valuation gives a value to each address in use. It is a model of the
    graph if it makes all the facts true. *)

Definition valuation := address -> option dynamic.
Definition extends (M' M : valuation) := forall i d, M i = Some d -> M' i = Some d.

Definition holds (M : valuation) (names : scope) (r : store) :=
  forall x i, Map.find x names = Some i -> M i = Some (r x).

Definition describes (M : valuation) (n : node) (d : dynamic) :=
  match n with
  | Unknown => True
  | Closure names e => exists r, holds M names r /\ d = evaluate e r
  | Operation o operands =>
      exists ds, Forall2 (fun i d => M i = Some d) operands ds /\ d = operate o ds
  end.

Record model (M : valuation) (G : graph) : Prop := {
  unused : forall i, (next G <= i)%positive -> M i = None;
  described : forall i s n, Map.find i (cells G) = Some (s, n) ->
    exists d, M i = Some d /\ shape_in d = s /\ describes M n d;
  linked : forall i j, Map.find i (parents G) = Some j -> exists d, M i = Some d /\ M j = Some d }.

(** [M] extends to a model of [G] in which the cell [i] has the value [d]. *)
Definition yields (M : valuation) (G : graph) (i : address) (d : dynamic) :=
  exists M', extends M' M /\ model M' G /\ M' i = Some d.

Lemma extends_refl M : extends M M.
Proof. now intros i d. Qed.

Lemma extends_trans M'' M' M : extends M' M -> extends M'' M' -> extends M'' M.
Proof. intros first second i d known. auto. Qed.

Lemma holds_extends M' M names r : extends M' M -> holds M names r -> holds M' names r.
Proof. intros more held x i found. auto. Qed.

Lemma holds_assign M names r x i d :
  holds M names r -> M i = Some d -> holds M (Map.add x i names) (assign r x d).
Proof.
  intros held this y j. rewrite fetch_assign, find_add.
  destruct (Pos.eq_dec y x); [now intros [= <-] | apply held].
Qed.

Lemma yields_extends M' M G i d : extends M' M -> yields M' G i d -> yields M G i d.
Proof. intros more (M'' & further & rest). exists M''. eauto using extends_trans. Qed.

Lemma describes_extends M' M n d : extends M' M -> describes M n d -> describes M' n d.
Proof.
  intros more.
  destruct n; simpl; [easy | |]; intros (parts & known & ->); exists parts; split; auto.
  - eauto using holds_extends.
  - induction known; auto.
Qed.

Lemma empty_model : model (fun _ => None) empty.
Proof. split; simpl; intros *; now rewrite ?Map.gempty. Qed.

Lemma allocate_sound M G n d G' i :
  allocate G (shape_in d) n = (G', i) -> model M G -> describes M n d -> yields M G' i d.
Proof.
  intros [= <- <-] [unused described linked] new.
  set (M' := fun i => if Pos.eq_dec i (next G) then Some d else M i).
  assert (more : extends M' M).
  { intros i e known. unfold M'. destruct (Pos.eq_dec i (next G)) as [-> |]; [| exact known].
    now rewrite unused in known. }
  assert (this : M' (next G) = Some d) by (unfold M'; now destruct Pos.eq_dec).
  exists M'. repeat split; simpl; auto.
  - intros i beyond. unfold M'. destruct Pos.eq_dec; [| apply unused]; lia.
  - intros i s m. rewrite find_add. destruct (Pos.eq_dec i (next G)) as [-> |].
    + intros [= <- <-]. eauto using describes_extends.
    + intros (e & ? & ? & ?)%described. eauto 6 using describes_extends.
  - intros i j (e & ? & ?)%linked. eauto.
Qed.

Lemma unknown_sound M G s v G' i :
  allocate G s Unknown = (G', i) -> model M G -> yields M G' i (pack s v).
Proof. intros. now apply (allocate_sound M G Unknown). Qed.

Lemma shape_at_sound M G i d s :
  model M G -> M i = Some d -> shape_at G i = Some s -> shape_in d = s.
Proof.
  unfold shape_at. intros valid known.
  destruct (Map.find i (cells G)) as [[t n] |] eqn:cell; [| easy].
  intros [= <-]. destruct (described _ _ valid _ _ _ cell) as (e & ? & ? & _). congruence.
Qed.

Lemma result_shape_sound o shapes ds s : result_shape o shapes = Some s ->
  Forall2 (fun known d => forall t, known = Some t -> shape_in d = t) shapes ds ->
  shape_in (operate o ds) = s.
Proof.
  unfold result_shape. intros found fit. unpack_success found;
    repeat match goal with
    | H : Forall2 _ _ _ |- _ => inversion_clear H
    | H : forall t, Some _ = Some t -> shape_in ?d = t |- _ =>
        specialize (H _ eq_refl); destruct d; simpl in H; subst
    end; try reflexivity.
  cbn [operate]. now destruct is_left.
Qed.

Lemma operation_sound o M G operands ds G' i : operation G o operands = Some (G', i) ->
  model M G -> Forall2 (fun i d => M i = Some d) operands ds -> yields M G' i (operate o ds).
Proof.
  unfold operation. destruct result_shape as [s |] eqn:shaped; [| easy]. intros added valid known.
  apply result_shape_sound with (ds := ds) in shaped as <-.
  - apply (allocate_sound M G (Operation o operands)); simpl; eauto. congruence.
  - clear - valid known. induction known; constructor; eauto using shape_at_sound.
Qed.

(** Goes on in the larger model that [lemma] yields, and carries the facts about
    the smaller one over to it. *)
Ltac continue lemma :=
  let more := fresh "more" in
  edestruct lemma as (? & more & ? & ?); [solve [eauto using holds_assign] .. |];
  match type of more with extends ?M' ?M =>
    repeat match goal with
    | H : M _ = Some _ |- _ => apply more in H
    | H : holds M _ _ |- _ => apply (holds_extends M' M _ _ more) in H
    | H : extends M _ |- _ => apply (fun H => extends_trans M' M _ H more) in H
    end
  end.

Theorem build_sound e : forall M G names r G' i, build G names e = Some (G', i) ->
  model M G -> holds M names r -> yields M G' i (evaluate e r).
Proof.
  induction e; intros M G names r G' i built valid held; cbn [build] in built.
  - unpack_success built. exists M. unfold holds in held. simpl. auto using extends_refl.
  - apply (unknown_sound M G); congruence.
  - unpack_success built. continue IHe1. eapply yields_extends, IHe2; eauto using holds_assign.
  - apply (allocate_sound M G (Closure names (PLam x s t e))); [| exact valid | now exists r].
    injection built as <- <-. now destruct x.
  - unpack_success built. continue IHe. eapply yields_extends, operation_sound; eauto.
  - unpack_success built. continue IHe1. continue IHe2.
    eapply yields_extends, operation_sound; eauto.
  - unpack_success built. continue IHe1.
    continue (operation_sound FromLeft). continue IHe2.
    continue (operation_sound FromRight). continue IHe3.
    eapply yields_extends, (operation_sound Choose _ _ _ [_; _; _]); eauto.
Qed.

Lemma root_sound M G fuel : model M G -> forall i, M (root fuel G i) = M i.
Proof.
  intros valid. induction fuel as [| fuel IH]; intros i; simpl; [reflexivity |].
  destruct (Map.find i (parents G)) as [j |] eqn:link; [| reflexivity].
  destruct (linked _ _ valid _ _ link) as (d & ? & ?). rewrite IH. congruence.
Qed.

Lemma are_merged_sound M G i j : model M G -> are_merged G i j = true -> M i = M j.
Proof.
  intros valid same%Pos.eqb_eq. now rewrite <- (root_sound M G (size G) valid i), same, root_sound.
Qed.

Lemma merge_sound M G i j d : model M G -> M i = Some d -> M j = Some d -> model M (merge G i j).
Proof.
  intros valid left right. unfold merge. rewrite <- (root_sound M G (size G) valid) in left, right.
  destruct Pos.eqb; [exact valid |]. split; simpl; try apply valid.
  intros a b. rewrite find_add. destruct Pos.eq_dec as [-> |]; [| apply valid].
  intros [= <-]. exists d. split; [now apply Pos.max_case | now apply Pos.min_case].
Qed.

(** ** From checks to theorems

    Each theorem of this section turns a check that Coq can run into claims about
    a list of a program's definitions. *)

From Coq Require Import Bool List PArith Relations.
From Sealc Require Import Definitions Noninterference Levels Checker Erasure Graph Equality.
Import ListNotations.

(** Proves [check = result] by running the check. Coq does so once, at [Qed]. *)
Ltac run_check := match goal with |- _ = ?result => vm_cast_no_check (eq_refl result) end.

Lemma lookup_app x G H :
  lookup x (G ++ H) = match lookup x G with Some t => Some t | None => lookup x H end.
Proof. induction G as [| [y t] G IH]; simpl; [| destruct Pos.eq_dec]; auto. Qed.

Lemma lookup_all (test : name * type -> bool) G x t :
  forallb test G = true -> lookup x G = Some t -> test (x, t) = true.
Proof.
  induction G as [| [y s] G IH]; simpl; [easy |]. intros [first rest]%andb_prop.
  destruct (Pos.eq_dec x y) as [-> |]; [now intros [= <-] | auto].
Qed.

(** A definition has one type and one meaning, whatever the derivation. *)
Lemma means_erased below p x t f : means below p x t f ->
  exists erased, erase (indexed (context_of p)) (term_of p x) = Some (t, erased) /\
    forall g r, agrees (context_of p) g r -> evaluate erased r = pack (shape_of t) (f g).
Proof. intros (C & P & d & ->). apply erase_keeps_meaning. Qed.

Lemma means_unique below p x s t f f' : means below p x s f -> means below p x t f' ->
  s = t /\ forall g, pack _ (f g) = pack _ (f' g).
Proof.
  intros (a & erases_to_a & first)%means_erased (b & erases_to_b & second)%means_erased.
  split; [congruence |]. intros g.
  rewrite <- (first g _ (agrees_store_of _ g)), <- (second g _ (agrees_store_of _ g)). congruence.
Qed.

Section Typing.
Context {test : level -> level -> bool} {below : relation level}.
Hypothesis poset : preorder level below.
Hypothesis decided : decides test below.

(** The program is well typed, and each [listed] name has the type beside it. *)
Definition has_types (p : program) (listed : context) : bool :=
  match infer_all test (language p) (observer p) (indexed (context_of p)) (definitions p) with
  | Some types => forallb (fun '(x, t) =>
      match Map.find x types with
      | Some s => if type_eq_dec s t then true else false
      | None => false
      end) listed
  | None => false
  end.

Theorem check_types p listed : has_types p listed = true ->
  forall x t, lookup x listed = Some t -> well_typed below p x t.
Proof.
  unfold has_types. destruct infer_all as [types |] eqn:checked; [| easy]. intros all x t found.
  apply (lookup_all _ _ _ _ all) in found. unpack_success found.
  constructor. eapply infer_all_sound; eauto.
Qed.

(** The observer [P] may hold a key that it sees, and a coercion down the order. *)
Definition may_hold (P : list level) (t : type) : bool :=
  match t with Alpha l => is_seen test P l | Fun (Alpha m) (Alpha l) => test l m | _ => false end.

Lemma held_alike P Q t a b : may_hold P t = true -> above below Q P -> alike below Q t a b.
Proof.
  unfold may_hold. intros held higher. unpack_success held; simpl.
  - intros _ _. now apply sees_below, decided.
  - now apply (above_sees _ poset Q P), (is_seen_iff test).
Qed.

Theorem check_keys p : forallb (fun '(_, t) => may_hold (observer p) t) (keys p) = true ->
  forall x t, well_typed below p x t -> noninterfering below p x.
Proof.
  intros held x s [d] t f Q g h meant higher inputs.
  destruct (means_unique below p x s t (meaning below d) f) as [<- same];
    [now exists _, _, d | easy |].
  rewrite <- (pack_injective _ _ _ (same g)), <- (pack_injective _ _ _ (same h)).
  apply noninterference; auto. intros y t. unfold context_of. rewrite lookup_app.
  destruct (lookup y (assumptions p)) eqn:assumed; [intros [= <-]; auto |].
  intros key. eapply held_alike; [exact (lookup_all _ _ _ _ held key) | exact higher].
Qed.
End Typing.

(** Whether the value [constant true] of the type holds no key. *)
Fixpoint needs_no_key (t : type) : bool :=
  match t with
  | Unit => true
  | Alpha _ => false
  | Fun _ t | Label _ t | Sum t _ => needs_no_key t
  | Prod s t => needs_no_key s && needs_no_key t
  end.

(** Noninterference is not vacuous: to every observer, some inputs do look alike. *)
Theorem check_inputs below G : forallb (fun '(_, t) => needs_no_key t) G = true ->
  forall Q, exists g, alike_on below Q G g g.
Proof.
  intros all Q. exists (fun _ => constant true). intros x t found.
  apply (lookup_all _ _ _ _ all) in found.
  induction t; simpl in *; rewrite ?andb_true_iff in found; intuition discriminate.
Qed.

(** Gives each variable of a context an unknown cell. *)
Fixpoint assume (inputs : context) : graph * scope :=
  match inputs with
  | [] => (empty, Map.empty _)
  | (x, t) :: outer =>
      let (G, names) := assume outer in
      let (G, i) := allocate G (shape_of t) Unknown in (G, Map.add x i names)
  end.

(** Builds each definition in turn, and gives the cell of every name. *)
Fixpoint build_all (G : graph) (names : scope)
    (types : Map.t type) (defined : list (name * term)) :=
  match defined with
  | [] => Some (G, names)
  | (x, e) :: later =>
      do (t, e) <- erase types e; do (G, i) <- build G names e;
      build_all G (Map.add x i names) (Map.add x t types) later
  end.

(** Each variable of [G] has the same shape in [inputs]. *)
Definition is_part_of (inputs : Map.t type) (G : context) : bool := forallb (fun '(x, t) =>
  match Map.find x inputs with
  | Some s => if shape_eq_dec (shape_of s) (shape_of t) then true else false
  | None => false
  end) G.

(** Builds both programs in one graph, over the same inputs, and runs the proof. *)
Definition proves_same (p q : program) (steps : proof) (listed : list name) : option unit :=
  let inputs := keys q ++ context_of p in
  check is_part_of (indexed inputs) (context_of p) && is_part_of (indexed inputs) (context_of q);
  let (G, names) := assume inputs in
  do (G, in_p) <- build_all G names (indexed (context_of p)) (definitions p);
  do (G, in_q) <- build_all G names (indexed (context_of q)) (definitions q);
  do G <- run G steps;
  check forallb (fun x =>
    match Map.find x in_p, Map.find x in_q with
    | Some i, Some j => are_merged G i j
    | _, _ => false
    end) listed;
  Some tt.

Lemma assume_sound g inputs : forall G names, assume inputs = (G, names) ->
  exists M, model M G /\ holds M names (store_of inputs g).
Proof.
  induction inputs as [| [x t] outer IH]; intros G names assumed; cbn [assume] in assumed.
  - injection assumed as <- <-. eexists. split; [apply empty_model |]. intros x i.
    now rewrite Map.gempty.
  - destruct (assume outer) as [G0 names0], (IH _ _ eq_refl) as (M & valid & held).
    destruct allocate as [G1 i] eqn:added. injection assumed as <- <-.
    destruct (unknown_sound M G0 _ (g x _) _ _ added valid) as (M' & more & valid' & this).
    exists M'. split; [exact valid' |]. intros y j.
    rewrite fetch_store_of, find_add. unfold input. simpl.
    destruct (Pos.eq_dec y x) as [-> |]; [now intros [= <-] |].
    intros found%held%more. now rewrite fetch_store_of in found.
Qed.

Lemma build_all_sound x t i defined : forall M G names types r G' names' erased,
  build_all G names types defined = Some (G', names') -> Map.find x names' = Some i ->
  erase types (fold_right (fun '(y, e) => Let y e) (Var x) defined) = Some (t, erased) ->
  model M G -> holds M names r -> yields M G' i (evaluate erased r).
Proof.
  induction defined as [| [y e] later IH]; simpl; intros * built found erases valid held;
    unpack_success built; unpack_success erases.
  - exists M. unfold holds in held. simpl. auto using extends_refl.
  - continue build_sound. cbn [evaluate]. eapply yields_extends, IH; eauto using holds_assign.
Qed.

Lemma part_agrees inputs G g :
  is_part_of (indexed inputs) G = true -> agrees G g (store_of inputs g).
Proof.
  intros part x t found. apply (lookup_all _ _ _ _ part) in found. rewrite find_indexed in found.
  rewrite fetch_store_of. unfold input.
  destruct (lookup x inputs); [| easy]. now destruct shape_eq_dec as [-> |].
Qed.

Theorem check_proof below p q steps listed : proves_same p q steps listed = Some tt ->
  forall x, existsb (Pos.eqb x) listed = true -> same_meaning below p q x.
Proof.
  unfold proves_same. intros checked x (y & found & <-%Pos.eqb_eq)%existsb_exists s t f f' g.
  intros (a & erases_to_a & first)%means_erased (b & erases_to_b & second)%means_erased.
  destruct (_ && _) eqn:parts; [apply andb_prop in parts as [? ?] | easy].
  erewrite <- first, <- second by eauto using part_agrees.
  destruct assume as [G names] eqn:assumed. apply (assume_sound g) in assumed as (M & valid & held).
  destruct (build_all G) as [[G1 in_p] |] eqn:?; [| easy].
  destruct (build_all G1) as [[G2 in_q] |] eqn:?; [| easy].
  destruct run as [G3 |] eqn:?; [| easy]. destruct forallb eqn:all; [| easy].
  apply (proj1 (forallb_forall _ _) all) in found.
  destruct (Map.find x in_p) as [i |] eqn:?, (Map.find x in_q) as [j |] eqn:?; try easy.
  continue (build_all_sound x s i (definitions p) M G).
  continue (fun M => build_all_sound x t j (definitions q) M G1).
  edestruct run_sound as (M' & further & valid'); eauto.
  apply (are_merged_sound M') in found; [| exact valid'].
  erewrite (further i), (further j) in found by eassumption. congruence.
Qed.

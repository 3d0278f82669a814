(** ** Erasure

    To compare two programs, both are first erased to a plain λ-calculus: a
    label becomes a function of [tt], and a key becomes a value of [unit].
    Erasure keeps the meaning, whichever derivation gives that meaning. *)

From Coq Require Import Eqdep_dec FunctionalExtensionality List PArith.
From Sealc Require Import Definitions Noninterference Levels Checker.
Import ListNotations.

(** The value of a shape whose sums all have one tag. *)
Fixpoint constant (is_left : bool) (s : shape) : set s :=
  match s with
  | One => tt
  | Arrow _ t => fun _ => constant is_left t
  | Times s t => (constant is_left s, constant is_left t)
  | Plus s t => if is_left then inl (constant is_left s) else inr (constant is_left t)
  end.

(** An operation on a value of the wrong shape gives an arbitrary result. *)
Definition unpack (s : shape) (d : dynamic) : set s :=
  match shape_eq_dec (shape_in d) s with
  | left same => eq_rect _ set (content d) s same
  | right _ => constant true s
  end.

Lemma unpack_pack s v : unpack s (pack s v) = v.
Proof.
  unfold unpack. simpl. destruct (shape_eq_dec s s); [| contradiction].
  symmetry. apply eq_rect_eq_dec, shape_eq_dec.
Qed.

Lemma pack_unpack d : pack (shape_in d) (unpack (shape_in d) d) = d.
Proof. destruct d. simpl. now rewrite unpack_pack. Qed.

Lemma pack_injective s a b : pack s a = pack s b -> a = b.
Proof. intros same. now rewrite <- (unpack_pack s a), same, unpack_pack. Qed.

(** A [case] is three operations: [FromLeft] and [FromRight] give the two
    variables their values, and [Choose] takes the branch that the tag selects. *)
Inductive operator :=
| Apply | MkPair | First | Second | IntoLeft (t : shape) | IntoRight (s : shape)
| FromLeft | FromRight | Choose.

Definition is_left (d : dynamic) := match d with pack (Plus _ _) (inr _) => false | _ => true end.

Definition operate (o : operator) (operands : list dynamic) : dynamic :=
  match o, operands with
  | Apply, [pack (Arrow s t) f; a] => pack t (f (unpack s a))
  | MkPair, [pack s a; pack t b] => pack (Times s t) (a, b)
  | First, [pack (Times s _) p] => pack s (fst p)
  | Second, [pack (Times _ t) p] => pack t (snd p)
  | IntoLeft t, [pack s a] => pack (Plus s t) (inl a)
  | IntoRight s, [pack t b] => pack (Plus s t) (inr b)
  | FromLeft, [pack (Plus s _) c] => pack s match c with inl a => a | _ => constant true s end
  | FromRight, [pack (Plus _ t) c] => pack t match c with inr b => b | _ => constant true t end
  | Choose, [c; a; b] => if is_left c then a else b
  | _, _ => pack One tt
  end.

Inductive plain :=
| PVar (x : name)
| PUnit
| PLet (x : name) (a b : plain)
| PLam (x : option name) (s t : shape) (b : plain) (* An erased label binds no name. *)
| PUnary (o : operator) (a : plain)
| PBinary (o : operator) (a b : plain)
| PCase (e : plain) (x : name) (a : plain) (y : name) (b : plain).

(** A store is used as a function from names to values. Its assignments are kept
    in a search tree, because the proof of a leak runs [evaluate]. *)
Record store := { initial : name -> dynamic; assigned : Map.t dynamic }.
Definition fetch (r : store) (x : name) : dynamic :=
  match Map.find x (assigned r) with Some d => d | None => initial r x end.
Coercion fetch : store >-> Funclass.

Definition assign (r : store) (x : name) (d : dynamic) : store :=
  {| initial := initial r; assigned := Map.add x d (assigned r) |}.

Lemma fetch_assign r x d y : assign r x d y = if Pos.eq_dec y x then d else r y.
Proof. unfold fetch. simpl. rewrite find_add. now destruct Pos.eq_dec. Qed.

Fixpoint evaluate (e : plain) (r : store) : dynamic :=
  match e with
  | PVar x => r x
  | PUnit => pack One tt
  | PLet x a b => evaluate b (assign r x (evaluate a r))
  | PLam (Some x) s t b => pack (Arrow s t) (fun v => unpack t (evaluate b (assign r x (pack s v))))
  | PLam None s t b => let content := unpack t (evaluate b r) in pack (Arrow s t) (fun _ => content)
  | PUnary o a => operate o [evaluate a r]
  | PBinary o a b => operate o [evaluate a r; evaluate b r]
  | PCase e x a y b =>
      let c := evaluate e r in
      if is_left c then evaluate a (assign r x (operate FromLeft [c]))
      else evaluate b (assign r y (operate FromRight [c]))
  end.

(** Finds the type of a term and its erasure. It checks no level, and trusts
    that arguments and branches have the right types. *)
Fixpoint erase (G : Map.t type) (e : term) : option (type * plain) :=
  match e with
  | Var x => do t <- Map.find x G; Some (t, PVar x)
  | Tt => Some (Unit, PUnit)
  | Let x a b => do (s, a) <- erase G a; do (t, b) <- erase (Map.add x s G) b; Some (t, PLet x a b)
  | Lam x s b =>
      do (t, b) <- erase (Map.add x s G) b;
      Some (Fun s t, PLam (Some x) (shape_of s) (shape_of t) b)
  | App f a => do (Fun _ t, f) <- erase G f; do (_, a) <- erase G a; Some (t, PBinary Apply f a)
  | Pair a b => do (s, a) <- erase G a; do (t, b) <- erase G b; Some (Prod s t, PBinary MkPair a b)
  | Fst e => do (Prod s _, e) <- erase G e; Some (s, PUnary First e)
  | Snd e => do (Prod _ t, e) <- erase G e; Some (t, PUnary Second e)
  | Inl t e => do (s, e) <- erase G e; Some (Sum s t, PUnary (IntoLeft (shape_of t)) e)
  | Inr s e => do (t, e) <- erase G e; Some (Sum s t, PUnary (IntoRight (shape_of s)) e)
  | Case e x a y b =>
      do (Sum r s, e) <- erase G e;
      do (t, a) <- erase (Map.add x r G) a; do (_, b) <- erase (Map.add y s G) b;
      Some (t, PCase e x a y b)
  | Seal l e | Eta l e => do (t, e) <- erase G e; Some (Label l t, PLam None One (shape_of t) e)
  | Unseal _ e => do (Label _ t, e) <- erase G e; Some (t, PBinary Apply e PUnit)
  | Bind x a b =>
      do (Label _ s, a) <- erase G a; do (t, b) <- erase (Map.add x s G) b;
      Some (t, PLet x (PBinary Apply a PUnit) b)
  end.

(** The store [r] holds the value that [g] gives each variable of [G]. *)
Definition agrees (G : context) (g : environment) (r : store) :=
  forall x t, lookup x G = Some t -> r x = pack (shape_of t) (g x _).

Definition input (G : context) (g : environment) (x : name) : dynamic :=
  match lookup x G with Some t => pack (shape_of t) (g x _) | None => pack One tt end.
Definition store_of G g : store := {| initial := input G g; assigned := Map.empty _ |}.

Lemma fetch_store_of G g x : store_of G g x = input G g x.
Proof. unfold fetch. simpl. now rewrite Map.gempty. Qed.

Lemma agrees_store_of G g : agrees G g (store_of G g).
Proof. intros x t found. rewrite fetch_store_of. unfold input. now rewrite found. Qed.

Lemma agrees_extend G g r x t v :
  agrees G g r -> agrees ((x, t) :: G) (extend g x v) (assign r x (pack (shape_of t) v)).
Proof.
  intros others y s. rewrite fetch_assign. simpl. destruct (Pos.eq_dec y x) as [-> | other].
  - intros [= <-]. now rewrite extend_here.
  - rewrite extend_elsewhere by exact other. apply others.
Qed.

Theorem erase_keeps_meaning below C G P e t (d : typing below C G P e t) :
  exists erased, erase (indexed G) e = Some (t, erased) /\
    forall g r, agrees G g r -> evaluate erased r = pack (shape_of t) (meaning below d g).
Proof.
  induction d; try exact IHd; cbn [erase meaning]; rewrite ?find_indexed;
    (* The premises give the erasures of the subterms, and so that of the term. *)
    repeat match goal with
    | IH : exists _, _ /\ _ |- _ =>
        destruct IH as (? & erased & ?); simpl in erased; rewrite erased; clear erased
    | found : lookup _ _ = _ |- context [lookup] => rewrite found
    end;
    eexists; (split; [reflexivity |]); intros g values same; cbn [evaluate]; auto;
    (* Each subterm has its meaning, also in a branch and under a binder. *)
    repeat first
      [ reflexivity
      | rewrite unpack_pack
      | match goal with
        | IH : forall g r, _ -> evaluate ?e r = _ |- context [evaluate ?e _] =>
            erewrite IH by eauto using agrees_extend; cbn [operate shape_of]
        | |- context [is_left (pack _ ?tag)] => destruct tag; cbn [is_left]
        | |- pack _ (fun _ => _) = _ => apply f_equal; extensionality v
        end ].
Qed.

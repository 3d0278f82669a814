(** * Part 1. Definitions

    The theorems of Part 3 are stated in these terms alone. Sections and
    definitions are numbered as in Shikuma and Igarashi, LMCS 4(3:10), 2008. *)

From Coq Require Import List PArith Relations.
Import ListNotations.

(** ** Syntax (Definitions 2.3 and 2.4, and Sections 3 and 6)

    Levels and names are numbers. The four calculi share one syntax. Each types
    only its own terms, and so can do nothing with a value of another's type. *)

Definition level := positive. Definition name := positive.
Inductive calculus := DCC | DCCpc | Sealing | STLC.
Inductive type :=
| Unit | Fun (s t : type) | Prod (s t : type) | Sum (s t : type)
| Label (l : level) (t : type) (* T[l] t, or [t]_l in the sealing calculus *)
| Alpha (l : level).           (* the keys of l, in STLC: a key opens what l seals *)

Inductive term :=
| Var (x : name) | Tt | Let (x : name) (a b : term)
| Lam (x : name) (s : type) (b : term) | App (f a : term)
| Pair (a b : term) | Fst (e : term) | Snd (e : term)
| Inl (t : type) (e : term) | Inr (s : type) (e : term) (* with the other summand *)
| Case (e : term) (x : name) (a : term) (y : name) (b : term)
| Seal (l : level) (e : term) | Unseal (l : level) (e : term)
| Eta (l : level) (e : term) | Bind (x : name) (a b : term).

(** The translation of types into STLC (Definition 4.1). Among the other three
    calculi, a type translates to itself. *)
Fixpoint dagger (t : type) : type :=
  match t with
  | Unit | Alpha _ => t | Fun s t => Fun (dagger s) (dagger t)
  | Prod s t => Prod (dagger s) (dagger t) | Sum s t => Sum (dagger s) (dagger t)
  | Label l t => Fun (Alpha l) (dagger t)
  end.

(** A context lists its innermost variable first. *)
Definition context := list (name * type).
Fixpoint lookup (x : name) (G : context) : option type :=
  match G with [] => None | (y, t) :: G => if Pos.eq_dec x y then Some t else lookup x G end.

(** ** Types as Coq's sets

    The shape of a type is the type with its levels erased: a level has one key,
    and a labelled value is a function of it. So [t] and [dagger t] are one set. *)

Inductive shape := One | Arrow (s t : shape) | Times (s t : shape) | Plus (s t : shape).
Definition shape_eq_dec (s t : shape) : {s = t} + {s <> t}. decide equality. Defined.
Fixpoint shape_of (t : type) : shape :=
  match t with
  | Unit | Alpha _ => One | Fun s t => Arrow (shape_of s) (shape_of t)
  | Prod s t => Times (shape_of s) (shape_of t) | Sum s t => Plus (shape_of s) (shape_of t)
  | Label _ t => Arrow One (shape_of t)
  end.

Fixpoint set (s : shape) : Set :=
  match s with
  | One => unit | Arrow s t => set s -> set t
  | Times s t => set s * set t | Plus s t => set s + set t
  end.
Notation value t := (set (shape_of t)).
Record dynamic := pack { shape_in : shape; content : set shape_in }. (* a value with its shape *)

(** An environment gives each name a value in every set. A variable reads the
    one of its own type, so one environment serves a program and its translation. *)
Definition environment := name -> forall s, set s.
Definition extend (g : environment) (x : name) {s} (v : set s) : environment := fun y t =>
  match Pos.eq_dec y x, shape_eq_dec s t with
  | left _, left same => eq_rect s set v t same | _, _ => g y t end.

Record program := {
  language : calculus; observer : list level;
  keys : context; (* the keys and coercions that an STLC program assumes *)
  assumptions : context; definitions : list (name * term) }.
Definition context_of (p : program) := assumptions p ++ keys p.

(** The definition [x] of [p] stands for [let x1 = e1 in ... let xn = en in x]. *)
Definition term_of (p : program) (x : name) : term :=
  fold_right (fun '(y, e) => Let y e) (Var x) (definitions p).

(** The order that a list of pairs [(lower, higher)] generates. *)
Definition generated pairs := clos_refl_trans level (fun l m => In (l, m) pairs).

Section Order.
Variable below : relation level.
(** An observer is a set of levels, and sees whatever is below one of them. *)
Definition sees (P : list level) (l : level) := exists m, In m P /\ below l m.
Definition above (Q P : list level) := forall l, In l P -> sees Q l.

(** ** Typing (Sections 2.2, 6.1 and 6.3) *)

Fixpoint protected (l : level) (t : type) : Prop :=
  match t with
  | Unit => True | Sum _ _ | Alpha _ => False
  | Fun _ t => protected l t
  | Prod s t => protected l s /\ protected l t
  | Label m t => below l m \/ protected l t
  end.

Section Calculus.
Variable C : calculus.
(** In the context [G] and at the observer [P], the term [e] has the type [t]. *)
Reserved Notation "G ; P |- e ::: t" (at level 80).
Inductive typing (G : context) (P : list level) : term -> type -> Set :=
| T_Var x {t} : lookup x G = Some t -> G; P |- Var x ::: t
| T_Unit : G; P |- Tt ::: Unit
| T_Let x {a b s t} : G; P |- a ::: s -> (x, s) :: G; P |- b ::: t -> G; P |- Let x a b ::: t
| T_Lam x {b s t} : (x, s) :: G; P |- b ::: t -> G; P |- Lam x s b ::: Fun s t
| T_App {f a s t} : G; P |- f ::: Fun s t -> G; P |- a ::: s -> G; P |- App f a ::: t
| T_Pair {a b s t} : G; P |- a ::: s -> G; P |- b ::: t -> G; P |- Pair a b ::: Prod s t
| T_Fst {e s t} : G; P |- e ::: Prod s t -> G; P |- Fst e ::: s
| T_Snd {e s t} : G; P |- e ::: Prod s t -> G; P |- Snd e ::: t
| T_Inl {e s t} : G; P |- e ::: s -> G; P |- Inl t e ::: Sum s t
| T_Inr {e s t} : G; P |- e ::: t -> G; P |- Inr s e ::: Sum s t
| T_Case x y {e a b r s t} : G; P |- e ::: Sum r s ->
    (x, r) :: G; P |- a ::: t -> (y, s) :: G; P |- b ::: t -> G; P |- Case e x a y b ::: t

| S_Seal {l e t} : C = Sealing -> G; l :: P |- e ::: t -> G; P |- Seal l e ::: Label l t
| S_Unseal {l e t} : C = Sealing -> G; P |- e ::: Label l t -> sees P l -> G; P |- Unseal l e ::: t

| DCC_Eta {l e t} : C = DCC -> G; P |- e ::: t -> G; P |- Eta l e ::: Label l t
| DCC_Bind x {l a b s t} : C = DCC -> G; P |- a ::: Label l s -> (x, s) :: G; P |- b ::: t ->
    protected l t -> G; P |- Bind x a b ::: t

| D_Eta {l e t} : C = DCCpc -> G; l :: P |- e ::: t -> G; P |- Eta l e ::: Label l t
| D_Bind1 x {l a b s t} : C = DCCpc -> G; P |- a ::: Label l s -> (x, s) :: G; P |- b ::: t ->
    sees P l -> G; P |- Bind x a b ::: t
| D_Bind2 x {l a b s t} : C = DCCpc -> G; P |- a ::: Label l s -> (x, s) :: G; P |- b ::: t ->
    ~ sees P l -> protected l t -> G; P |- Bind x a b ::: t
| D_Protected {l e t} : C = DCCpc -> G; l :: P |- e ::: t ->
    ~ sees P l -> protected l t -> G; P |- e ::: t
where "G ; P |- e ::: t" := (typing G P e t).
End Calculus.

(** ** The meaning of a typed term, by recursion on its derivation *)

Fixpoint meaning {C G P e t} (d : typing C G P e t) (g : environment) : value t :=
  match d with
  | T_Var _ _ _ x _ => g x _
  | T_Unit _ _ _ => tt
  | T_Let _ _ _ x a b => meaning b (extend g x (meaning a g))
  | T_Lam _ _ _ x b => fun v => meaning b (extend g x v)
  | T_App _ _ _ f a => meaning f g (meaning a g)
  | T_Pair _ _ _ a b => (meaning a g, meaning b g)
  | T_Fst _ _ _ e => fst (meaning e g) | T_Snd _ _ _ e => snd (meaning e g)
  | T_Inl _ _ _ e => inl (meaning e g) | T_Inr _ _ _ e => inr (meaning e g)
  | T_Case _ _ _ x y e a b =>
      match meaning e g with
      | inl v => meaning a (extend g x v) | inr v => meaning b (extend g y v) end
  | S_Seal _ _ _ _ e | DCC_Eta _ _ _ _ e | D_Eta _ _ _ _ e => fun _ => meaning e g
  | S_Unseal _ _ _ _ e _ => meaning e g tt
  | DCC_Bind _ _ _ x _ a b _ | D_Bind1 _ _ _ x _ a b _ | D_Bind2 _ _ _ x _ a b _ _ =>
      meaning b (extend g x (meaning a g tt))
  | D_Protected _ _ _ _ e _ _ => meaning e g
  end.

(** ** Looking alike to [Q]: the logical relation (Definitions 2.14 and 3.6), on sets

    A function that leaks does not look like itself, and so is never an input. *)

Fixpoint alike (Q : list level) (t : type) : value t -> value t -> Prop :=
  match t with
  | Unit => fun _ _ => True
  | Fun s t => fun f f' => forall a a', alike Q s a a' -> alike Q t (f a) (f' a')
  | Prod s t => fun a b => alike Q s (fst a) (fst b) /\ alike Q t (snd a) (snd b)
  | Sum s t => fun a b => match a, b with
      | inl a, inl b => alike Q s a b | inr a, inr b => alike Q t a b | _, _ => False end
  | Label l t => fun a b => sees Q l -> alike Q t (a tt) (b tt)
  | Alpha l => fun _ _ => sees Q l (* An observer has only the keys that it sees. *)
  end.
Definition alike_on (Q : list level) (G : context) (g h : environment) :=
  forall x t, lookup x G = Some t -> alike Q t (g x _) (h x _).

(** ** What a certificate says about the definition [x] of a program *)

Definition well_typed (p : program) (x : name) (t : type) :=
  inhabited (typing (language p) (context_of p) (observer p) (term_of p x) t).

(** Any derivation gives a meaning, in any calculus and at any observer. So a program
    that leaks has one too. The next two claims say nothing of a term that has none. *)
Definition means (p : program) (x : name) (t : type) (f : environment -> value t) :=
  exists C P (d : typing C (context_of p) P (term_of p x) t), f = meaning d.

(** In both programs, [x] is the same value once levels are erased. *)
Definition same_meaning (p q : program) (x : name) := forall s t f f' g,
  means p x s f -> means q x t f' -> pack _ (f g) = pack _ (f' g).

(** Inputs that look alike give results that do. The keys are not inputs: they
    need not look alike, so a forged key cannot make this vacuous. *)
Definition noninterfering (p : program) (x : name) := forall t f Q g h,
  means p x t f -> above Q (observer p) -> alike_on Q (assumptions p) g h -> alike Q t (f g) (f h).
End Order.

levels Low < A < Both, Low < B < Both
def main (s : T[Both] bool) = eta[A] (eta[B] (bind x = s in x))

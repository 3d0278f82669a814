calculus sdc
levels L < H

def flip (s : T[H] bool) : T[H] bool = eta[H] (bind x = s in not x)

def main : T[H] bool = flip (eta[H] true)

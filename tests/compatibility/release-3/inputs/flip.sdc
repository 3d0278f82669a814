levels L < H
def flip (s : T[H] bool) = eta[H] (bind x = s in not x)
def main = flip (eta[H] true)

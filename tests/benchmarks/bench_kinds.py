from harness import over_floor


def main():
    over_floor("samplesize --like", "samplesize --like inbred-animal --fold-change 2 --r1 0.05", 3)

class Receiver:
    only_whether: bool

import logging
from statistics import geometric_mean

logger = logging.getLogger("auction")


class Auctioneer:
    def __init__(self, lowest_bid, highest_bid):
        self.reserve = round(geometric_mean([lowest_bid, highest_bid]), 10)
        self.sale_price = None

    def run(self, bids):
        for bid in bids:
            self.sale_price = bid
            if bid >= self.reserve:
                logger.info("reserve met at %s", bid)
                return
        logger.warning("reserve not met, sold to the last bidder")

"""The mathematics: frozen data in, a result out. Internal."""

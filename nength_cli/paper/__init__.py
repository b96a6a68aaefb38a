"""What only the paper needs: de Bruijn sequences, locators, the whole nength and the inversion theorem."""

"""Travel times and lines along real streets, from an OSRM server or from an OpenStreetMap extract."""

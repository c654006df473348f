"""What a column's name says about its contents."""

import re
import unicodedata


def words(name: str) -> frozenset[str]:
    """The words of a name, in lower case and without accents or units."""
    name = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.split(r"(?<=.)[(\[]| per |/", name)[0])
    letters = "".join(char for char in unicodedata.normalize("NFKD", name) if not unicodedata.combining(char))
    return frozenset(re.findall(r"[^\W_]+", letters.casefold()))


DATE = words("date datum fecha")
TIME = DATE | words("year years yr datetime timestamp time t month quarter week day period jahr zeit année año anno")
DURATION = words(
    "time times t survival survtime futime stime duration lifetime followup hours days weeks week months years "
    "zeit dauer wochen tage temps durée tiempo"
)
COUNTER = words("id index idx i no nr row rownames obs patient subject case pair unnamed")
EVENT = words("event events observed death died dead failed failure fail relapse relapsed uncensored ereignis evento")
CENSORED = words("censored cnsr alive survived zensiert censurado")
# In some well-known data sets 1 in such a column is an event, and in others a censored time.
EITHER_WAY = words("cens censor censoring censorship")
STATUS = EVENT | CENSORED | EITHER_WAY | words("status statut delta fustat outcome")
KNOWN = TIME | DURATION | COUNTER | STATUS

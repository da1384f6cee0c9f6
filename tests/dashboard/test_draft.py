from invroute.lastmile import Settings
from invroute_dashboard.pages.train.draft import Draft

FIRST, LONG = Settings(epochs=2), Settings(epochs=200)


def typed(epochs):
    draft = Draft(FIRST, FIRST)
    draft.edit("epochs", epochs)
    return draft


def test_what_was_typed_stays_until_another_page_changes_the_settings():
    draft = typed(200)
    draft.follow(FIRST)
    assert (draft.settings, draft.in_use) == (LONG, FIRST)
    draft.follow(Settings(seed=1))
    assert draft.settings == Settings(seed=1)


def test_another_model_starts_from_its_own_defaults():
    draft = Draft(Settings(step_size=0.1, seed=4), FIRST)
    draft.edit("model", "features")
    assert draft.settings == Settings(model="features", seed=4)


def test_a_cancel_returns_to_the_last_trained_model_and_keeps_the_form():
    draft = typed(100)
    draft.submit(in_use_is_trained=True)
    draft.edit("epochs", 200)
    assert draft.submit(in_use_is_trained=False) == LONG
    draft.follow(draft.roll_back())
    assert (draft.in_use, draft.settings) == (FIRST, LONG)


def test_a_cancel_with_nothing_trained_shows_the_untrained_model():
    assert Draft(LONG, LONG).roll_back() == Draft(LONG, LONG, last_trained=LONG).roll_back() == Settings(epochs=0)

from streamlit.testing.v1 import AppTest


def script():
    import streamlit as st

    from invroute_dashboard import widgets

    def keep(epochs):
        if st.session_state.pop("interrupt", False):
            st.stop()  # What the visitor's next click does to a callback.
        if epochs < 0:
            raise ValueError("negative")
        st.session_state.kept = [*st.session_state.kept, epochs]

    widgets.report_changes()
    st.number_input("Epochs", step=1, **widgets.bound("epochs", st.session_state.setdefault("kept", [5])[-1], keep))


def test_a_change_is_reported_once():
    app = AppTest.from_function(script, default_timeout=60).run()
    app.number_input[0].set_value(200).run().run()
    assert app.session_state["kept"] == [5, 200]


def test_a_change_survives_an_interrupted_callback():
    app = AppTest.from_function(script, default_timeout=60).run()
    app.session_state["interrupt"] = True
    app.number_input[0].set_value(200).run()
    assert app.session_state["kept"] == [5]
    assert app.run().number_input[0].value == 200


def test_a_refused_change_does_not_block_the_page():
    app = AppTest.from_function(script, default_timeout=60).run()
    assert app.number_input[0].set_value(-1).run().exception
    assert not app.run().exception
    assert app.number_input[0].value == 5

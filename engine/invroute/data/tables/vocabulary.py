"""The words that routing and fleet products put in their headings. Names are in lower case, without spaces."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


ACTUAL = _words("actual actuals real realised realized driven executed observed recorded ist")
PLANNED = _words(
    "planned plan scheduled sched expected estimated est eta etd promised target proposed predicted optimized "
    "optimised optimal original requested suggested preferred soll"
)

# These are taken at their word. Earlier names win.
PLAIN_NAMES = {
    "route_id": "routeid route routename routecode routenumber routeno routenr tourid tour tripid trip runid run",
    "lat": "lat latitude stoplat stoplatitude latdeg gpslat breitengrad latitud y",
    "lng": "lng lon long longitude stoplng stoplon stoplongitude lngdeg londeg gpslng gpslon langengrad longitud x",
    "sequence": "sequence seq stopsequence stopseq sequencenumber sequenceno seqno seqnum seqnr "
    "visitorder stoporder deliveryorder position pos stopnumber stopno actual order rank",
    "depot": "depot depotid depotcode depotname station stationcode stationid stationname warehouse warehouseid hub",
    "date": "deliverydate date dateyyyymmdd routedate servicedate datum fecha datetime timestamp",
    "stop_id": "stopid stop stopcode stopname stopnumber stopno customerid customer locationid addressid",
    "zone_id": "zoneid zone zonecode zonename zoneno zonenumber deliveryzone",
    "type": "type stoptype locationtype kind",
}

# These count only if the cells look right too, and may come with the extra words below. A heading that two columns
# answer to goes to the one that is listed first.
MORE_NAMES = {
    "depot_flag": "isdepot depotflag isstation iswarehouse ishub isstart atdepot",
    "depot_lat": "",
    "depot_lng": "",
    "depot_location": "",
    "route_id": "routekey manifest round tournee ruta rota rit ritnummer tournummer shiftid journey routeplan",
    "lat": "breite breedtegraad latitudine",
    "lng": "lange laengengrad lengtegraad longitudine",
    "location": "location coordinates coordinate coords latlng latlon latlong lnglat lonlat longlat latitudelongitude "
    "longitudelatitude geometry geom wkt point position geolocation geopoint geocode gps geo koordinaten",
    "sequence": "sequenceorder routeorder routeposition orderinroute positioninroute stopindex stopnum stopnr "
    "visitnumber visitno dropnumber dropno droporder stepnumber step stoprank reihenfolge volgorde secuencia ordre "
    "volgnummer sequencia sequenza",
    "depot": "distributioncenter distributioncentre dc branch terminal lager deposito almacen",
    "date": "day dato data lieferdatum leverdatum bezorgdatum",
    "time": "",
    "driver": "driver courier rider fahrer chauffeur conductor deliveryman postman vehicle van truck lorry fahrzeug "
    "voertuig vehicule vehiculo licenseplate licenceplate numberplate plate registration worker technician agent "
    "employee resource asset deliveryperson deliveryagent repartidor livreur motorista entregador autista bezorger "
    "zusteller",
    "stop_id": "client clientid site outlet kunde kundennummer kundennr klant klantnummer cliente node",
    "zone_id": "aoi",
    "type": "activity event",
    "status": "status outcome result state success successful succeeded delivered completed visited served failed "
    "skipped cancelled canceled statut estado stato",
    "capacity": "capacity kapazitat capaciteit capacite capacidad maxload maxweight payload",
    "demand": "demand quantity qty load weight volume pallets parcels packages pieces units colli cases boxes menge "
    "gewicht",
    "window_start": "windowstart windowfrom windowopen windowopens windowbegin twstart twfrom twopen twearly slotstart "
    "slotfrom earliest ready readytime notbefore open opens opening openfrom starttimewindow timefrom fromtime "
    "deliverafter completeafter",
    "window_end": "windowend windowto windowclose windowcloses windowuntil twend twto twclose twlate slotend slotto "
    "latest due duetime duedate deadline notafter close closes closing openuntil endtimewindow timeto totime "
    "deliverbefore completebefore",
    "window": "window timewindow timewindows tw slot timeslot openinghours zeitfenster",
    "service_time": "serviceseconds servicetime serviceduration service dwell stopduration timeatstop timeonsite "
    "unloading handling duration",
}

_ID = "id no nr num number code name ref reference key uuid label title external"
_STOP = "stop task job visit delivery drop dropoff customer order shipment parcel package"
_CLOCK = f"{_STOP} time at local utc arrival hour hours h min mins minutes s sec secs seconds 1"
_LOAD = "total max kg kgs lb lbs t m3 cm3 l cbm weight volume pallets units count number num no of n"
EXTRA_WORDS = {
    "route_id": _words(f"{_ID} delivery assigned"),
    "location": _words(f"{_STOP} address destination gps geo the wgs84"),
    "sequence": _words("stop task job visit delivery drop route trip tour in on of the no nr num number index idx"),
    "depot": _words(f"{_ID} start home origin delivery"),
    "date": _words(
        "stop task job visit delivery route trip tour shift work service plan arrival completion completed delivered "
        "operating dispatch of local utc de entrega livraison consegna"
    ),
    "driver": _words(f"{_ID} full serial reg registration plate assigned to delivery route"),
    "stop_id": _words(f"{_ID} delivery"),
    "zone_id": _words(f"{_ID} delivery stop customer"),
    "type": _words("stop step task job activity event node visit point waypoint record row of"),
    "status": _words(f"{_STOP} scan attempt final completion code name is was pod"),
    "capacity": _words(f"{_LOAD} vehicle van truck executor load"),
    "demand": _words(f"{_STOP} {_LOAD}"),
    "window_start": _words(_CLOCK),
    "window_end": _words(_CLOCK),
    "window": _words(_CLOCK),
    "service_time": _words(_CLOCK) - {"arrival"} | {"in"},
}

KINDS_OF_VEHICLE = _words("van truck lorry car bike bicycle ebike cargobike scooter electricscooter moped motorcycle")
"""A column of these says what was driven, and not which one."""

LATITUDE = _words("lat latitude")
LONGITUDE = _words("lng lon long longitude")
POSITION = _words("location coordinates coords position geometry latlng latlon wkt point gps")
OF_DEPOT = _words("depot warehouse hub station dc base origin start")
OF_STOP = _words(f"{_STOP} address destination dest to ship consignee recipient location geo geocoded poi end")
NOT_OF_STOP = _words("accept accepted pickup from sender previous prev next home driver vehicle")

# Times are ranked by what happened. The first two groups can only be records of a visit.
VISIT_EVENTS = (
    _words(
        "arrival arrived arrive ata ankunft ankunftszeit aankomst aankomsttijd llegada arrivee chegada arrivo checkin"
    ),
    _words(
        "completed completion complete delivered visited served serviced finished finish attempted attempt pod signed "
        "sign scan scanned done successful"
    ),
    _words("delivery visit dropoff drop zustellung zustellzeit lieferzeit entrega livraison consegna"),
    _words("departure departed depart checkout left"),
    _words("pickup picked collected collection"),
)
TIME_WORDS = _words("time timestamp datetime ts at on epoch unix zeit uhrzeit tijd heure hora ora eta")
TIME_EXTRAS = _words("stop task job event gps local utc date of day s sec seconds ms min minutes iso stamp in")
NOT_VISIT_TIME = _words(
    "accept accepted created updated modified assigned booked ordered loaded dispatched printed exported window tw "
    "slot earliest latest due deadline duration travel driving drive wait waiting late delay shift route depot "
    "id no number count attempts lat lng lon latitude longitude weight sequence seq status by before after from to"
)

ORDER_IDS = [
    "orderid",
    "ordernumber",
    "orderno",
    "ordernr",
    "orderref",
    "orderreference",
    "jobid",
    "taskid",
    "deliveryid",
    "shipmentid",
    "visitid",
    "trackingnumber",
    "trackingid",
    "trackingcode",
    "parcelid",
    "packageid",
    "consignment",
    "waybill",
    "barcode",
    "id",
    "name",
]
"""What names the stops of a log that has no stop id."""
REGIONS = ("regionid", "region", "regioncode", "regionname")
"""What groups the routes of a log that has neither route ids nor depots."""
